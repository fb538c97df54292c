using Multidrop.Drivers;

namespace Multidrop.Transports;

/// <summary>An open serial port. One thread uses it; only <see cref="Interrupt"/> may come from another, at any time.</summary>
/// <remarks>A port that has gone throws <see cref="PortErrors.Gone"/>. Disposing never throws.</remarks>
internal interface ISerialPort : IDisposable
{
    /// <summary>False for a pseudo-terminal.</summary>
    bool KeepsTime { get; }

    /// <summary>
    /// Waits for bytes, without end for <see cref="TimeSpan.MaxValue"/>. It may return none before the time is up.
    /// </summary>
    int Read(Span<byte> buffer, TimeSpan longest);

    /// <summary>Ends the read in progress, or else the next one.</summary>
    void Interrupt();

    /// <summary>Hands the driver as many bytes as it has room for. The next call begins with those it did not take.</summary>
    int Write(ReadOnlySpan<byte> bytes);

    /// <summary>At least how many written bytes have yet to leave; zero only when the driver knows of none.</summary>
    int Unsent();

    bool TrySetRts(bool high);

    /// <summary>Has the driver switch RTS. Returns what it made of the wish, or null if it has no such mode.</summary>
    Rs485Mode? TrySetRs485(Rs485Mode wanted);
}

/// <summary>What a serial port is opened with.</summary>
internal sealed record PortSettings(string Name, int Baud, SerialFormat Format, FlowControl Flow = FlowControl.None)
{
    private const int SlcanBaud = 115_200;
    private const string DevicePrefix = @"\\.\";

    /// <summary>Closing a port lowers RTS, which would leave an inverted converter driving the line.</summary>
    public bool KeepsRtsAtClose { get; init; }

    /// <summary>Whether RTS switches a converter, and so must not be raised just because the port is open.</summary>
    public bool SwitchesRts { get; init; }

    /// <summary>Windows' own tools call a port <c>\\.\COM10</c>, but System.IO.Ports takes only <c>COM10</c>.</summary>
    public string ShortName => Name.StartsWith(DevicePrefix, StringComparison.Ordinal) ? Name[DevicePrefix.Length..] : Name;

    public static PortSettings Of(LinkSetup link) =>
        new(link.Endpoint.Target, link.Baud ?? SlcanBaud, link.Format, link.Get(LinkSettings.Flow))
        {
            KeepsRtsAtClose = link.Get(LinkSettings.RtsInverted),
            SwitchesRts = link.Get(LinkSettings.Direction) != Direction.Auto,
        };

    public TimeSpan WireTime(int bytes) =>
        TimeSpan.FromTicks((long)Math.Ceiling((double)TimeSpan.TicksPerSecond * Format.Bits * bytes / Baud));

    public override string ToString() => FormattableString.Invariant($"{Baud} baud {Format}");
}
