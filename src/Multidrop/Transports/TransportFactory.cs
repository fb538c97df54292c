using System.Net;
using Multidrop.Drivers;
using Multidrop.Timing;
using static Multidrop.Drivers.LinkSettings;
using Problem = (string Setting, string Message);

namespace Multidrop.Transports;

/// <summary>Chooses the transport for an endpoint. Process images are not here, since they need the plant.</summary>
internal static class TransportFactory
{
    private const string EndpointSetting = "endpoint";

    public static Transport Create(LinkSetup link, Clock clock) => Create(link, clock, watchesSockets: true);

    public static Transport Create(LinkSetup link, Clock clock, bool watchesSockets)
    {
        OpenFiles.RequireSpare();
        return Choose(link, clock, watchesSockets && SocketWatch.IsSupported);
    }

    private static Transport Choose(LinkSetup link, Clock clock, bool isWatched) => link.Endpoint.Kind switch
    {
        EndpointKind.Serial => new SerialLineTransport(link, clock, PortOpener(link)),
        EndpointKind.Tcp => new TcpClientTransport(link, clock) { IsWatched = isWatched },
        EndpointKind.TcpListen => new TcpListenTransport(link, clock) { IsWatched = isWatched },
        EndpointKind.Rfc2217 => new Rfc2217Transport(link, clock) { IsWatched = isWatched },
        EndpointKind.Udp => new UdpTransport(link, clock),
        EndpointKind.Slcan => new SlcanTransport(link, clock, PortOpener(link)),
        EndpointKind.SocketCan => new SocketCanTransport(link, clock, SocketCan.Open),
        _ => throw new ArgumentException($"{link.Endpoint} is not a port or a socket.", nameof(link)),
    };

    /// <summary>The link's settings that its transport cannot honour, found without opening anything.</summary>
    public static IEnumerable<Problem> Check(LinkSetup link) => Check(link, ThisSystem());

    public static IEnumerable<Problem> Check(LinkSetup link, HostSystem system) =>
        Misplaced(link).Concat(link.Endpoint.Kind switch
        {
            EndpointKind.Serial => CheckPort(link, system).Concat(CheckDirection(link, system)),
            EndpointKind.Slcan => CheckPort(link, system).Concat(CheckBitrate(link)),
            EndpointKind.Tcp or EndpointKind.Udp or EndpointKind.Rfc2217 => CheckAddress(link.Endpoint),
            EndpointKind.TcpListen => CheckAddress(link.Endpoint).Concat(CheckPeer(link)),
            EndpointKind.SocketCan when system != HostSystem.Linux =>
                [(EndpointSetting, "SocketCAN needs Linux. Use slcan:PORT.")],
            _ => [],
        });

    /// <summary>The link's settings that its transport honours only in part.</summary>
    public static IEnumerable<Problem> Warnings(LinkSetup link) => Warnings(link, ThisSystem());

    public static IEnumerable<Problem> Warnings(LinkSetup link, HostSystem system)
    {
        if (system == HostSystem.Other && link.Endpoint.Kind == EndpointKind.Serial && link.Format.Parity != Parity.None)
        {
            yield return (Format.Name,
                $"On this system the parity of {link.Format} is sent but not checked, so only a protocol's own checksum " +
                "finds a damaged byte. For one without, use Linux, Windows or a serial device server.");
        }
    }

    private static HostSystem ThisSystem() =>
        Libc.IsSupported ? HostSystem.Linux : OperatingSystem.IsWindows() ? HostSystem.Windows : HostSystem.Other;

    private static bool UsesTermios(LinkSetup link, HostSystem system) =>
        system == HostSystem.Linux && link.Get(Api) != SerialApi.SystemIoPorts;

    public static Func<PortSettings, ISerialPort> PortOpener(LinkSetup link) =>
        UsesTermios(link, ThisSystem()) ? TermiosPort.Open : SystemIoPort.Open;

    private static IEnumerable<Problem> Misplaced(LinkSetup link)
    {
        var kind = link.Endpoint.Kind;
        var hasPort = kind is EndpointKind.Serial or EndpointKind.Slcan;
        var switchesRts = kind == EndpointKind.Serial && link.Get(LinkSettings.Direction) != Drivers.Direction.Auto;
        const string withRts = "a serial port with direction = rts or kernel";
        return
        [
            .. Only(kind == EndpointKind.Serial, LinkSettings.Direction, "a serial port"),
            .. Only(switchesRts, RtsBefore, withRts),
            .. Only(switchesRts, RtsAfter, withRts),
            .. Only(switchesRts, RtsInverted, withRts),
            .. Only(hasPort || kind == EndpointKind.Rfc2217, Flow, "a serial port"),
            .. Only(hasPort, Api, "a serial port"),
            .. Only(link.Endpoint.Carrier is not (Carrier.Can or Carrier.Image), Echo, "a serial line, also one behind a socket"),
            .. Only(link.Endpoint.Carrier == Carrier.Tcp || kind == EndpointKind.Rfc2217, KeepAlive, "tcp:// and tcp-listen://"),
            .. Only(link.Endpoint.Carrier is not (Carrier.Can or Carrier.Image), Skip, "a serial line or a socket"),
            .. Only(link.Endpoint.IsRemote, LocalPort, "tcp:// and udp://"),
            .. Only(kind == EndpointKind.TcpListen, Peer, "tcp-listen://"),
            .. Only(link.Endpoint.Carrier == Carrier.Can, Bitrate, "a CAN bus (a serial line has baud)"),
        ];

        // A default that is merely spelled out asks for nothing.
        Problem[] Only<T>(bool applies, Setting<T> setting, string place)
            where T : notnull => applies || link.Get(setting).Equals(setting.Default)
                ? []
                : [(setting.Name, $"{setting.Name} would have no effect on {link.Endpoint}: it is for {place}. Remove it.")];
    }

    private static IEnumerable<Problem> CheckPort(LinkSetup link, HostSystem system)
    {
        if (link.Get(Api) == SerialApi.Termios && system != HostSystem.Linux)
            yield return (Api.Name, "serial-api = termios needs Linux. Set it to auto.");
        if (link.Format.Parity is Parity.Mark or Parity.Space && system != HostSystem.Windows && !UsesTermios(link, system))
        {
            var remedy = system == HostSystem.Linux ? "Set serial-api = termios." : "Choose another format.";
            yield return (Format.Name, $"System.IO.Ports can do the parity of {link.Format} only on Windows. {remedy}");
        }
    }

    private static IEnumerable<Problem> CheckDirection(LinkSetup link, HostSystem system)
    {
        var direction = link.Get(LinkSettings.Direction);
        if (direction != Drivers.Direction.Auto && link.Get(Flow) == FlowControl.RtsCts)
        {
            yield return (Flow.Name,
                "RTS cannot both switch the converter and control the flow. Remove direction or flow-control.");
        }

        if (direction != Drivers.Direction.Kernel)
            yield break;
        if (!UsesTermios(link, system))
        {
            yield return (LinkSettings.Direction.Name,
                "direction = kernel needs Linux and serial-api = termios. Use auto or rts.");
        }

        foreach (var delay in new[] { RtsBefore, RtsAfter }.Where(delay => link.Get(delay) > Rs485Mode.LongestDelay))
            yield return (delay.Name, $"The kernel keeps {delay.Name} for at most 100ms. Shorten it, or set direction = rts.");
    }

    private static IEnumerable<Problem> CheckBitrate(LinkSetup link)
    {
        if (!SlcanCodec.Bitrates.Contains(link.Get(Bitrate)))
        {
            yield return (Bitrate.Name,
                $"An SLCAN adapter cannot do this bitrate. Choose one of {string.Join(", ", SlcanCodec.Bitrates)}.");
        }
    }

    private static IEnumerable<Problem> CheckAddress(Endpoint endpoint)
    {
        var listens = endpoint.Kind == EndpointKind.TcpListen;
        if (endpoint.Port == 0)
        {
            yield return (EndpointSetting,
                $"Port 0 leads nowhere. Give the port that the device {(listens ? "connects to" : "listens on")}.");
        }

        if (!IPAddress.TryParse(endpoint.Target, out var address))
            yield break;
        if (!listens && (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any)))
        {
            yield return (EndpointSetting,
                $"{address} is no device's address. Give the device's own, or listen with tcp-listen://.");
        }

        // Devices show their addresses padded with zeros, and those would be read as octal.
        if (!endpoint.Target.Contains(':', StringComparison.Ordinal) && endpoint.Target != address.ToString())
        {
            yield return (EndpointSetting,
                $"'{endpoint.Target}' would be read as {address}. Give four numbers without leading zeros.");
        }
    }

    private static IEnumerable<Problem> CheckPeer(LinkSetup link)
    {
        var (host, text) = (link.Endpoint.Target, link.Get(Peer));
        var isLoopback = IPAddress.TryParse(host, out var address)
            ? IPAddress.IsLoopback(address)
            : host.Equals("localhost", StringComparison.OrdinalIgnoreCase);
        if (PeerFilter.Parse(text) is not { } peer)
        {
            yield return (Peer.Name,
                $"'{text}' is not a peer. Give the device's IP address, as in 192.0.2.10 or 192.0.2.10:5000.");
        }
        else if (peer.Family is null && !isLoopback)
        {
            yield return (Peer.Name,
                $"Anyone could connect to {link.Endpoint} and pose as the device. Set peer to the device's IP address.");
        }
        else if (peer.Family is { } family && address is not null && family != address.AddressFamily)
        {
            yield return (Peer.Name,
                $"The peer {text} can never reach {link.Endpoint}. Use IPv4 for both, or IPv6 for both.");
        }
    }
}

/// <summary>The systems that differ in what their ports can do.</summary>
internal enum HostSystem
{
    Linux,
    Windows,
    Other,
}
