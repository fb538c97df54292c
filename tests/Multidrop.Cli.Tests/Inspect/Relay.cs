using Multidrop.Cli.Live;
using Multidrop.Cli.Running;
using Multidrop.Configuration;
using Multidrop.Drivers;
using Multidrop.Links;
using Multidrop.Telemetry;

namespace Multidrop.Cli.Tests.Inspect;

/// <summary>Stands in for <see cref="Instruments"/> where a plant runs in virtual time, without a command around it.</summary>
internal sealed class Relay : WireObserver
{
    public WireObserver? To { get; set; }

    public History History { get; } = new();

    public override void OnSent(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> frame) => To?.OnSent(link, time, frame);

    public override void OnFrame(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> frame) => To?.OnFrame(link, time, frame);

    public override void OnNoise(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> bytes) => To?.OnNoise(link, time, bytes);

    public override void OnAttempt(DeviceSetup device, in Attempt attempt)
    {
        To?.OnAttempt(device, attempt);
        History.OnAttempt(device, attempt);
    }

    public override void OnFailure(DeviceSetup device, TimeSpan time, string operation, MultidropException error) =>
        History.OnFailure(device, time, operation, error);
}
