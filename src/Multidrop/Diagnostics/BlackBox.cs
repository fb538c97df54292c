using System.Runtime.CompilerServices;
using Multidrop.Calls;
using Multidrop.Diagnostics;
using Multidrop.Drivers;
using Multidrop.Telemetry;

namespace Multidrop;

/// <summary>Remembers the last 32 frames of each link and the last 8 exchanges of each device, until it is disposed.</summary>
public sealed class BlackBox : IDisposable
{
    private const int FramesOfLink = 32;
    private const int FramesOfDevice = 16;
    private const int MostBytes = 16_000;

    private readonly ConditionalWeakTable<LinkSetup, FrameRing> links = [];
    private readonly ConditionalWeakTable<DeviceSetup, FrameRing> devices = [];
    private readonly PlantTelemetry telemetry;
    private readonly Listener listener;

    internal BlackBox(DeviceRegistry registry)
    {
        (telemetry, listener) = (registry.Telemetry, new(this));
        telemetry.Add(listener);
    }

    /// <summary>A link's last frames as a pcapng file; null if it has had none, or has no wire.</summary>
    public byte[]? Capture(LinkInfo link) => ToPcapng(link, FramesOf(link));

    /// <summary>The same, behind the device's own last exchanges, which other stations' traffic may have followed.</summary>
    public byte[]? Capture(DeviceInfo device)
    {
        var ofLink = FramesOf(device.Link);
        var own = devices.TryGetValue(device.Plan.Setup, out var ring) ? ring.Copy() : [];

        // Another station's request whose reply is still to come would look unanswered.
        if (ofLink is [.., { Kind: PacketKind.FromHost } last] && own.Count > 0 && last.Time > own[^1].Time)
            ofLink.RemoveAt(ofLink.Count - 1);
        var since = ofLink.Count > 0 ? ofLink[0].Time : TimeSpan.MaxValue;
        return ToPcapng(device.Link, [.. own.Where(frame => frame.Time < since), .. ofLink]);
    }

    /// <summary>Stops remembering.</summary>
    public void Dispose() => telemetry.Remove(listener);

    /// <summary>They begin with one of the host's, if there is one, so that no reply stands without its request.</summary>
    private List<KeptFrame> FramesOf(LinkInfo link)
    {
        var frames = links.TryGetValue(link.Plan.Setup, out var ring) ? ring.Copy() : [];
        return frames is [{ Kind: PacketKind.FromDevice }, { Kind: PacketKind.FromHost }, ..] && frames.Count == FramesOfLink
            ? frames[1..]
            : frames;
    }

    private byte[]? ToPcapng(LinkInfo link, List<KeptFrame> frames)
    {
        if (frames.Count == 0 || link.Carrier == Carrier.Image)
            return null;
        while (frames.Sum(frame => frame.Bytes.Length) > MostBytes)
            frames.RemoveAt(0);
        var (writer, captured, origin) = (new PcapngWriter(), CapturedLink.Of(link.Plan), telemetry.Clock.ToUtc(TimeSpan.Zero));
        List<byte> file = [.. PcapngWriter.Header()];
        foreach (var frame in frames)
            file.AddRange(writer.Encode(new(captured, origin + frame.Time, frame.Kind, frame.Bytes)));
        return [.. file];
    }

    private sealed class Listener(BlackBox box) : WireObserver
    {
        public override void OnSent(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> frame) =>
            RingOf(link).Add(time, PacketKind.FromHost, frame);

        public override void OnFrame(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> frame) =>
            RingOf(link).Add(time, PacketKind.FromDevice, frame);

        public override void OnNoise(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> bytes) =>
            RingOf(link).Add(time, PacketKind.Noise, bytes);

        public override void OnAttempt(DeviceSetup device, in Attempt attempt)
        {
            var ring = box.devices.GetValue(device, static _ => new(FramesOfDevice));
            ring.Add(attempt.SentAt, PacketKind.FromHost, attempt.Sent.Frame.Span);
            ring.Add(attempt.EndedAt, attempt.Error is null ? PacketKind.FromDevice : PacketKind.Noise, attempt.Received.Span);
        }

        private FrameRing RingOf(LinkSetup link) => box.links.GetValue(link, static _ => new(FramesOfLink));
    }
}
