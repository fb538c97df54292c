namespace Multidrop.Drivers;

internal enum EndpointKind
{
    Serial,
    Tcp,
    TcpListen,
    Udp,
    Slcan,
    SocketCan,
    Image,
    Rfc2217,
}

/// <summary>Where a link leads. <paramref name="Target"/> is a port's name, a host, a CAN interface or an image's name.</summary>
internal sealed record Endpoint(EndpointKind Kind, string Target, int Port = 0)
{
    private static readonly (string Prefix, EndpointKind Kind)[] Schemes =
    [
        ("tcp://", EndpointKind.Tcp), ("tcp-listen://", EndpointKind.TcpListen), ("udp://", EndpointKind.Udp),
        ("slcan:", EndpointKind.Slcan), ("socketcan:", EndpointKind.SocketCan), ("image:", EndpointKind.Image),
        ("rfc2217://", EndpointKind.Rfc2217),
    ];

    public Carrier Carrier => Kind switch
    {
        EndpointKind.Serial or EndpointKind.Rfc2217 => Carrier.Serial,
        EndpointKind.Tcp or EndpointKind.TcpListen => Carrier.Tcp,
        EndpointKind.Udp => Carrier.Udp,
        EndpointKind.Image => Carrier.Image,
        _ => Carrier.Can,
    };

    /// <summary>Whether we reach out over the network, so that any computer on it could do the same.</summary>
    public bool IsRemote => Kind is EndpointKind.Tcp or EndpointKind.Udp or EndpointKind.Rfc2217;

    private bool IsSocket => IsRemote || Kind == EndpointKind.TcpListen;

    public static Endpoint Parse(string text)
    {
        text = text.Trim();
        foreach (var (prefix, kind) in Schemes)
        {
            if (text.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
            {
                return prefix.EndsWith('/')
                    ? Socket(kind, text, text[prefix.Length..])
                    : Named(kind, text, text[prefix.Length..]);
            }
        }

        // Names under /dev/serial/by-path hold colons; elsewhere a colon means a scheme or a port number.
        return text.StartsWith('/') || !text.Contains(':', StringComparison.Ordinal)
            ? Named(EndpointKind.Serial, text, text)
            : throw Unknown(text);
    }

    public override string ToString()
    {
        var prefix = Schemes.FirstOrDefault(scheme => scheme.Kind == Kind).Prefix;
        var host = Target.Contains(':', StringComparison.Ordinal) ? $"[{Target}]" : Target;
        return IsSocket ? FormattableString.Invariant($"{prefix}{host}:{Port}") : prefix + Target;
    }

    private static Endpoint Named(EndpointKind kind, string text, string name) =>
        name.Length > 0 && !name.Any(char.IsControl) ? new(kind, name) : throw Unknown(text);

    private static Endpoint Socket(EndpointKind kind, string text, string rest)
    {
        rest = rest.TrimEnd('/');
        var colon = rest.LastIndexOf(':');
        if (colon <= 0 || rest.EndsWith(']'))
            throw MultidropException.Invalid($"'{text}' needs a host and a port, as in tcp://192.0.2.10:502.");
        var host = rest[..colon].Trim('[', ']');
        return Uri.CheckHostName(host) == UriHostNameType.Unknown
            ? throw MultidropException.Invalid($"'{host}' in '{text}' is neither an IP address nor a host name.")
            : new(kind, host, ValueText.Integer(rest[(colon + 1)..], 0, (int)ushort.MaxValue));
    }

    private static MultidropException Unknown(string text) => MultidropException.Invalid(
        $"'{text}' is not an endpoint. Give a serial port (/dev/ttyUSB0, COM3), tcp://host:port, udp://host:port, " +
        "tcp-listen://address:port, rfc2217://host:port, slcan:PORT, socketcan:can0 or image:NAME.");
}
