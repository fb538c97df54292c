using System.Net;
using Multidrop.Drivers;

namespace Multidrop.ModbusServer;

internal static class ServerSettings
{
    private static readonly TimeSpan LongestTime = TimeSpan.FromDays(1);

    public static readonly Setting<string> Listen = Checked(
        "listen", "127.0.0.1:1502", "A port on loopback, or an IP address and a port, as in 0.0.0.0:502.", ParseEndpoint);

    public static readonly Setting<string> Peers = Checked(
        "peers", "", "The IP addresses and networks that may connect. Unset: whoever reaches the port.", PeerList.Parse);

    public static readonly Setting<string> Writers = Checked(
        "writers", "", "The IP addresses and networks that may write, where writes are on. Unset: every peer.", PeerList.Parse);

    public static readonly Setting<TimeSpan> MaxAge = Setting.Duration(
        "max-age", TimeSpan.Zero, "How old a poll's or another client's reply may be to answer a passed read. 0s always asks.");

    public static readonly Setting<int> MaxConnections = Setting.Number(
        "max-connections", 100, 1, 1000, "How many connections may be open at once.");

    public static readonly Setting<int> MaxPipelined = Setting.Number(
        "max-pipelined", 16, 1, 256, "How many requests of one connection may wait for devices. More get exception 6.");

    public static readonly Setting<TimeSpan> IdleTimeout = Setting.Duration(
        "idle-timeout", TimeSpan.FromMinutes(5), "How long a connection may go without a request. 0s is for ever.");

    public static readonly Setting<TimeSpan> RequestTimeout = new(
        "request-timeout",
        TimeSpan.FromSeconds(10),
        "The longest that a request may take from its first byte. Nothing of it is sent later.",
        text => Values.ToDuration(text) is { Ticks: > 0 } time && time <= LongestTime
            ? time
            : throw MultidropException.Invalid($"'{text}' is not a time above zero and up to a day. Give one such as 3s."));

    public static readonly Setting Units = Setting.Table(
        "units", "Each unit number with its device and perhaps writes and max-age, or with its map and perhaps quality, " +
        "writes, order, gaps and when-bad.");

    public static readonly IReadOnlyList<Setting> All =
    [
        Listen, PlantExtension.Writes, Peers, Writers, MaxAge, MaxConnections, MaxPipelined, IdleTimeout, RequestTimeout, Units,
    ];

    public static IPEndPoint ParseEndpoint(string text)
    {
        var colon = text.LastIndexOf(':');
        var (host, port) = colon < 0 ? ("localhost", text) : (text[..colon].Trim('[', ']'), text[(colon + 1)..]);
        var address = host == "localhost" ? IPAddress.Loopback : PeerList.ParseAddress(host);
        return address is null || port.Length == 0 || !port.All(char.IsAsciiDigit)
            ? throw MultidropException.Invalid(
                $"'{text}' is not a place to listen. Give a port, or an IP address and a port, as in 0.0.0.0:502.")
            : new(address, Values.ToInteger(port, 0, (int)ushort.MaxValue));
    }

    private static Setting<string> Checked(string name, string fallback, string meaning, Func<string, object> parse) =>
        new(name, fallback, meaning, text =>
        {
            parse(text);
            return text;
        });
}

/// <summary>The settings that hold for all units.</summary>
internal sealed class ServerOptions(ExtensionSetup setup)
{
    public IPEndPoint Listen { get; } = ServerSettings.ParseEndpoint(setup.Get(ServerSettings.Listen));

    public PeerList Peers { get; } = ListOf(setup, ServerSettings.Peers);

    public PeerList Writers { get; } = ListOf(setup, ServerSettings.Writers);

    public int MaxConnections { get; } = setup.Get(ServerSettings.MaxConnections);

    public int MaxPipelined { get; } = setup.Get(ServerSettings.MaxPipelined);

    public TimeSpan IdleTimeout { get; } = setup.Get(ServerSettings.IdleTimeout);

    public TimeSpan RequestTimeout { get; } = setup.Get(ServerSettings.RequestTimeout);

    public bool LetsAnyPeerWrite =>
        !IPAddress.IsLoopback(Listen.Address) && Peers == PeerList.Everybody && Writers == PeerList.Everybody;

    /// <summary>A list that is given but empty means nobody.</summary>
    private static PeerList ListOf(ExtensionSetup setup, Setting<string> setting) =>
        setup.Has(setting) ? PeerList.Parse(setup.Get(setting)) : PeerList.Everybody;
}
