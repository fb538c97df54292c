using Multidrop.Calls;
using Multidrop.Diagnostics;
using Multidrop.Telemetry;

namespace Multidrop;

/// <summary>What a plant's lines are doing. In a cluster it tells of the links that run on this node.</summary>
public sealed class PlantDiagnostics
{
    private readonly DeviceRegistry registry;

    internal PlantDiagnostics(DeviceRegistry registry) => this.registry = registry;

    /// <summary>The time since the plant was created, on its monotonic clock.</summary>
    public TimeSpan Uptime => registry.Telemetry.Clock.Now;

    /// <summary>A link's totals; null while it does not run in this process.</summary>
    public LinkCounters? OfLink(string name) => registry.Links.GetValueOrDefault(name);

    /// <summary>A device's totals; null if there is no such device.</summary>
    public DeviceCounters? OfDevice(string name) => registry.Devices.GetValueOrDefault(name)?.Counters;

    /// <summary>
    /// Begins to remember each line's timeline, and failures with their bytes. Without that, they cost nothing.
    /// </summary>
    public WireRecorder StartRecording() => new(registry.Telemetry);

    /// <summary>
    /// Begins to remember the last frames of each link and device, so that a failure can be kept with its bytes.
    /// </summary>
    public BlackBox StartBlackBox() => new(registry);

    /// <summary>
    /// Writes every frame to a pcapng file, for Wireshark or <c>multidrop sniff</c>, until the result is disposed. A slow or full
    /// disk costs packets, and never a line's time.
    /// </summary>
    /// <param name="path">The file. An earlier capture there becomes <c>PATH.1</c>, and any other file is refused.</param>
    /// <param name="limit">
    /// The most bytes that the file and its older half, <c>PATH.1</c>, take together; at least 64,000.
    /// </param>
    /// <param name="warn">Told, on any thread, of a full disk and of lost packets. Unless it is given, the log is.</param>
    /// <exception cref="MultidropException">The file cannot be written.</exception>
    public IAsyncDisposable StartCapture(string path, long limit = 100_000_000, Action<string>? warn = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(limit, CaptureFile.LeastLimit);
        var telemetry = registry.Telemetry;
        warn ??= message => Log.CaptureTrouble(telemetry.PlantLogger, message);
        var capture = new CaptureObserver(registry, new CaptureFile(path, limit, warn));
        telemetry.Add(capture);
        return capture;
    }
}
