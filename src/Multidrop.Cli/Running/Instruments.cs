using System.CommandLine;
using Multidrop.Cli.Inspect;
using Multidrop.Cli.Live;
using Multidrop.Configuration;
using Multidrop.Drivers;
using Multidrop.Links;
using Multidrop.Telemetry;

namespace Multidrop.Cli.Running;

/// <summary>What watches a command's plant from the side: a capture, the live page.</summary>
internal sealed class Instruments(Invocation call) : WireObserver, IAsyncDisposable
{
    private CaptureObserver? capture;
    private LivePage? page;

    /// <summary>The options of <c>run</c> and <c>demo</c>.</summary>
    public static IReadOnlyList<Option> PlantOptions { get; } = [.. PageAddress.Options, .. CaptureFlags.Options];

    /// <summary>The options of <c>read</c>, <c>write</c> and <c>call</c>.</summary>
    public static IReadOnlyList<Option> CallOptions => CaptureFlags.Options;

    /// <summary>Lines to keep in sight under the demo's table, such as the page's address.</summary>
    public IReadOnlyList<string> Notes { get; private set; } = [];

    /// <summary>Called before the plant is made. A plant that nobody watches gets no observer, and pays nothing.</summary>
    public void Attach(PlantBuilder builder) =>
        builder.Observer = CaptureFlags.IsWanted(call) || PageAddress.From(call.Parsed) is not null ? this : null;

    /// <summary>Called once the plant is made, and before it starts.</summary>
    public async Task StartAsync(Plant plant)
    {
        // The page comes first, so that a port that is taken does not cost an older capture.
        if (PageAddress.From(call.Parsed) is { } address)
        {
            page = new(plant, address);
            Notes = [$"The live page is at {page.Url}", .. address.IsLoopback ? [] : (string[])[PageAddress.OpenToAll]];
        }

        if (CaptureFlags.IsWanted(call))
            capture = new(plant.Runtime, CaptureFlags.Open(call));
        foreach (var note in Notes)
            await call.Terminal.Error.WriteLineAsync(note);
    }

    public override void OnSent(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> frame) => capture?.OnSent(link, time, frame);

    public override void OnFrame(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> frame) => capture?.OnFrame(link, time, frame);

    public override void OnNoise(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> bytes) => capture?.OnNoise(link, time, bytes);

    public override void OnAttempt(DeviceSetup device, in Attempt attempt)
    {
        capture?.OnAttempt(device, attempt);
        page?.History.OnAttempt(device, attempt);
    }

    public override void OnFailure(DeviceSetup device, TimeSpan time, string operation, MultidropException error) =>
        page?.History.OnFailure(device, time, operation, error);

    /// <summary>Called after the plant has stopped.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref page, null) is { } served)
            await served.DisposeAsync();
        if (Interlocked.Exchange(ref capture, null) is { } written)
            await written.DisposeAsync();
    }
}
