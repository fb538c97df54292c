using System.CommandLine;
using Multidrop.Telemetry;

namespace Multidrop.Cli.Live;

/// <summary>What watches a command's plant from the side: a capture, the live page.</summary>
internal sealed class Instruments(Invocation call) : IAsyncDisposable
{
    /// <summary>The options of <c>run</c> and <c>demo</c>.</summary>
    public static IReadOnlyList<Option> PlantOptions { get; } = [];

    /// <summary>The options of <c>read</c>, <c>write</c> and <c>call</c>.</summary>
    public static IReadOnlyList<Option> CallOptions { get; } = [];

    /// <summary>Lines to keep in sight under the demo's table, such as the page's address.</summary>
    public IReadOnlyList<string> Notes { get; } = [];

    private WireObserver? Observer { get; }

    /// <summary>Called before the plant is made.</summary>
    public void Attach(PlantBuilder builder) => builder.Observer = Observer;

    /// <summary>Called once the plant is made, and before it starts.</summary>
    public Task StartAsync(Plant plant) => Task.FromResult((call, plant));

    /// <summary>Called after the plant has stopped.</summary>
    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}
