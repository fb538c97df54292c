using Multidrop.Drivers;

namespace Multidrop.Transports;

[Flags]
internal enum Rs485Options
{
    None = 0,
    Enabled = 0x1,
    RtsHighWhileSending = 0x2,
    RtsHighAfterSending = 0x4,
    ReceiveWhileSending = 0x10,
    TerminateBus = 0x20,
}

/// <summary>The kernel's <c>struct serial_rs485</c>: how a UART's driver switches a converter.</summary>
internal readonly record struct Rs485Mode(Rs485Options Options, int MillisecondsBefore, int MillisecondsAfter)
{
    /// <summary>The kernel cuts longer delays down to this.</summary>
    public static readonly TimeSpan LongestDelay = TimeSpan.FromMilliseconds(100);

    public static Rs485Mode Of(LinkSetup link) => new(
        Rs485Options.Enabled
            | (link.Get(LinkSettings.RtsInverted) ? Rs485Options.RtsHighAfterSending : Rs485Options.RtsHighWhileSending)
            | (link.Get(LinkSettings.Echo) ? Rs485Options.ReceiveWhileSending : Rs485Options.None),
        (int)Math.Ceiling(link.Get(LinkSettings.RtsBefore).TotalMilliseconds),
        (int)Math.Ceiling(link.Get(LinkSettings.RtsAfter).TotalMilliseconds));

    /// <summary>This mode, with the bus termination that the board was set up with.</summary>
    public Rs485Mode Over(Rs485Mode found) => this with { Options = Options | (found.Options & Rs485Options.TerminateBus) };

    /// <summary>The setting that the driver has dropped from what was wanted, which it does without an error.</summary>
    public string? Lacks(Rs485Mode wanted)
    {
        var dropped = wanted.Options & ~Options;
        if (dropped.HasFlag(Rs485Options.Enabled))
            return "RS-485";
        if (dropped.HasFlag(Rs485Options.RtsHighAfterSending))
            return "rts-inverted = on";
        if (dropped.HasFlag(Rs485Options.RtsHighWhileSending))
            return "rts-inverted = off";
        if (MillisecondsBefore < wanted.MillisecondsBefore)
            return LinkSettings.RtsBefore.Name;
        return MillisecondsAfter < wanted.MillisecondsAfter ? LinkSettings.RtsAfter.Name : null;
    }
}
