using System.Diagnostics;

// These tests mostly wait for other processes.
[assembly: CollectionBehavior(MaxParallelThreads = 8)]

namespace Multidrop.Mqtt.Tests;

/// <summary>Waits in real time, with a limit that a heavily loaded machine still meets.</summary>
internal static class Eventually
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    public static async Task Holds(Func<bool> condition, Func<string> explain)
    {
        using var timer = new PeriodicTimer(20.Ms());
        for (var watch = Stopwatch.StartNew(); !condition(); await timer.WaitForNextTickAsync())
        {
            if (watch.Elapsed > Patience)
                Assert.Fail($"Waited in vain. {explain()}");
        }
    }
}
