using Multidrop.Configuration;
using Multidrop.Drivers;
using Multidrop.Links;

namespace Multidrop.Telemetry;

/// <summary>
/// Sees everything on every wire, for a capture or the live page. It is called inside the link actors, several at once, so it
/// must be quick and must not throw. Times are on the plant's clock.
/// </summary>
internal abstract class WireObserver
{
    public virtual void OnSent(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> frame)
    {
    }

    /// <summary>Bytes as the transport handed them over, noise and echo included.</summary>
    public virtual void OnReceived(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> bytes)
    {
    }

    /// <summary>A whole, checked frame that was found in those bytes.</summary>
    public virtual void OnFrame(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> frame)
    {
    }

    /// <summary>Those of the bytes that belong to no frame, often one at a time.</summary>
    public virtual void OnNoise(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> bytes)
    {
    }

    public virtual void OnAttempt(DeviceSetup device, in Attempt attempt)
    {
    }

    /// <summary>An operation or poll that failed, refusals included. This one is called inside the device actors.</summary>
    public virtual void OnFailure(DeviceSetup device, TimeSpan time, string operation, MultidropException error)
    {
    }
}
