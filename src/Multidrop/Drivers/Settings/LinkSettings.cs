namespace Multidrop.Drivers;

/// <summary>How a two-wire converter is told to send.</summary>
internal enum Direction
{
    Auto,
    Kernel,
    Rts,
}

internal enum FlowControl
{
    None,
    XonXoff,
    RtsCts,
}

internal enum SerialApi
{
    Auto,
    Termios,
    SystemIoPorts,
}

/// <summary>The settings that belong to a whole link.</summary>
internal static class LinkSettings
{
    private const int LongestSkip = 128;

    public static readonly Setting<int> Baud = Setting.Number(
        "baud", 9600, 50, 12_000_000, "Bits a second. On a socket, the rate of the line behind a serial device server.");

    public static readonly Setting<SerialFormat> Format = new(
        "format", new(8, Parity.None, 1), "Data bits, parity (N, E, O, M or S) and stop bits.", SerialFormat.Parse);

    public static readonly Setting<bool> Echo = Setting.Switch("echo", false, "On if the adapter hears its own sending.");

    public static readonly Setting<TimeSpan> Silence = Setting.Duration(
        "silence", TimeSpan.Zero, "The least silence between frames. What the drivers need is always kept.");

    public static readonly Setting<TimeSpan> Turnaround = Setting.Duration(
        "turnaround",
        TimeSpan.Zero,
        "The least time from a received byte to our next frame. What the drivers need is always kept.");

    public static readonly Setting<int> InFlight = Setting.Number(
        "in-flight", 1, 1, 256, "How many requests may await their replies at once, where the protocol numbers them.");

    public static readonly Setting<Direction> Direction = Setting.Choice(
        "direction",
        Drivers.Direction.Auto,
        "Who switches an RS-485 converter to sending: auto (the adapter), kernel or rts.");

    public static readonly Setting<TimeSpan> RtsBefore = Setting.Duration(
        "rts-before", TimeSpan.Zero, "The time from raising RTS to the first byte.");

    public static readonly Setting<TimeSpan> RtsAfter = Setting.Duration(
        "rts-after", TimeSpan.Zero, "The time from the last byte to dropping RTS.");

    public static readonly Setting<bool> RtsInverted = Setting.Switch(
        "rts-inverted", false, "On if the converter sends while RTS is low.");

    public static readonly Setting<FlowControl> Flow = Setting.Choice(
        "flow-control", FlowControl.None, "none, xon-xoff or rts-cts.");

    public static readonly Setting<SerialApi> Api = Setting.Choice(
        "serial-api", SerialApi.Auto, "termios (Linux only) or system-io-ports; auto takes termios where it can.");

    public static readonly Setting<TimeSpan> ConnectTimeout = Setting.Duration(
        "connect-timeout", TimeSpan.FromSeconds(5), "How long opening the port or connection may take.");

    public static readonly Setting<TimeSpan> ConnectPause = Setting.Duration(
        "connect-pause", TimeSpan.Zero, "How long nothing is sent after the port or connection has opened.");

    public static readonly Setting<string> Skip = new(
        "skip", "", "Bytes in hexadecimal that a device server mixes in between frames; one run, or a list.", CheckSkip);

    public static readonly Setting<TimeSpan> KeepAlive = Setting.Duration(
        "keep-alive", TimeSpan.FromSeconds(10), "How long a TCP connection may be idle before the peer is checked. 0s is never.");

    public static readonly Setting<int> LocalPort = Setting.Number(
        "local-port", 0, 0, ushort.MaxValue, "The port that we send from, for a peer that accepts only one. 0 is any.");

    public static readonly Setting<string> Peer = Setting.Text(
        "peer", "", "The only address, or address:port, that may connect to a tcp-listen endpoint.");

    public static readonly Setting<int> Bitrate = Setting.Number(
        "bitrate", 125_000, 10_000, 1_000_000, "Bits a second on a CAN bus.");

    public static readonly Setting<TimeSpan> MinBackoff = Setting.Duration(
        "min-backoff",
        TimeSpan.FromMilliseconds(250),
        "The first wait before a failed link is reopened or an offline station is probed.");

    public static readonly Setting<TimeSpan> MaxBackoff = Setting.Duration(
        "max-backoff", TimeSpan.FromSeconds(5), "The longest such wait; each is twice the one before.");

    public static readonly Setting<string> Nodes = Setting.Text(
        "nodes", "", "In a cluster: the nodes, as host:port, that can reach this link. Unset: all of them.");

    public static readonly IReadOnlyList<Setting> All =
    [
        Baud, Format, Echo, Silence, Turnaround, InFlight, Direction, RtsBefore, RtsAfter, RtsInverted, Flow, Api,
        ConnectTimeout, ConnectPause, Skip, KeepAlive, LocalPort, Peer, Bitrate, MinBackoff, MaxBackoff, Nodes,
    ];

    public static byte[][] ParseSkip(string list) => [.. list.Split(',').Select(ParseRun)];

    private static string CheckSkip(string list)
    {
        if (list.Length > 0)
            ParseSkip(list);
        return list;
    }

    private static byte[] ParseRun(string text) =>
        text.Replace(" ", "", StringComparison.Ordinal) is { Length: > 0 and <= 2 * LongestSkip } digits
        && digits.Length % 2 == 0 && digits.All(char.IsAsciiHexDigit)
            ? Convert.FromHexString(digits)
            : throw MultidropException.Invalid(
                $"'{text}' is not 1 to {LongestSkip} bytes in hexadecimal. Write them as in \"FF\" or [\"FF\", \"51 0D 0A\"].");
}
