using System.CommandLine;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Live;

namespace Multidrop.Cli.Running;

/// <summary>What watches a command's plant from the side: a capture, the live page.</summary>
internal sealed class Instruments(Invocation call) : IAsyncDisposable
{
    private IAsyncDisposable? capture;
    private IAsyncDisposable? page;

    /// <summary>The options of <c>run</c> and <c>demo</c>.</summary>
    public static IReadOnlyList<Option> PlantOptions { get; } = [.. PageAddress.Options, .. CaptureFlags.Options];

    /// <summary>The options of <c>read</c>, <c>write</c> and <c>call</c>.</summary>
    public static IReadOnlyList<Option> CallOptions => CaptureFlags.Options;

    /// <summary>Lines to keep in sight under the demo's table, such as the page's address.</summary>
    public IReadOnlyList<string> Notes { get; private set; } = [];

    /// <summary>Called once the plant is made, and before it starts.</summary>
    public async Task StartAsync(Plant plant)
    {
        var wanted = CaptureFlags.Wanted(call);

        // The page comes first, so that a port that is taken does not cost an older capture.
        if (PageAddress.From(call.Parsed) is { } address)
        {
            (page, var url) = await LivePage.StartAsync(plant, address);
            Notes = [$"The live page is at {url}", .. address.IsLoopback ? [] : (string[])[PageAddress.OpenToAll]];
        }

        if (wanted is var (path, limit))
            capture = plant.Diagnostics.StartCapture(call.Terminal.PathOf(path), limit, call.Warn);
        foreach (var note in Notes)
            await call.Terminal.Error.WriteLineAsync(note);
    }

    /// <summary>Called after the plant has stopped.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref page, null) is { } served)
            await served.DisposeAsync();
        if (Interlocked.Exchange(ref capture, null) is { } written)
            await written.DisposeAsync();
    }
}
