using System.Diagnostics;

namespace Multidrop.Cluster.Tests;

/// <summary>Waits in real time, with a limit that a heavily loaded machine still meets.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    public static async Task Holds(Func<bool> condition, Func<string> explain)
    {
        using var timer = new PeriodicTimer(10.Ms());
        for (var watch = Stopwatch.StartNew(); !condition(); await timer.WaitForNextTickAsync())
        {
            if (watch.Elapsed > Patience)
                Assert.Fail($"Waited in vain. {explain()}");
        }
    }

    public static async Task<T> First<T>(this IAsyncEnumerable<T> updates, Func<T, bool> match) =>
        await updates.FirstAsync(match).AsTask().WaitAsync(Patience);
}
