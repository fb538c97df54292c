using System.Net;
using System.Net.Sockets;

namespace Multidrop.ModbusServer;

/// <summary>
/// IP addresses and networks. It takes no host names, since whoever answers for a name would decide who may write.
/// </summary>
internal sealed class PeerList(IPNetwork[] networks)
{
    public static readonly PeerList Everybody = new([new(IPAddress.Any, 0), new(IPAddress.IPv6Any, 0)]);

    public static PeerList Parse(string list) =>
        new([.. list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(ParseNetwork)]);

    /// <summary>Null for what .NET would take but nobody means, such as 10.1 or the octal 010.0.0.1.</summary>
    public static IPAddress? ParseAddress(string text) =>
        IPAddress.TryParse(text, out var address)
        && (address.AddressFamily == AddressFamily.InterNetworkV6 || address.ToString() == text)
            ? Plain(address)
            : null;

    /// <summary>A socket for both families shows an IPv4 peer as an IPv6 address.</summary>
    public static IPAddress Plain(IPAddress address) => address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;

    public bool Includes(IPAddress address) => Array.Exists(networks, network => network.Contains(address));

    private static IPNetwork ParseNetwork(string text)
    {
        var parts = text.Split('/', 2);
        if (ParseAddress(parts[0]) is { } address)
        {
            if (parts.Length == 1)
                return new(address, 8 * address.GetAddressBytes().Length);
            if (IPNetwork.TryParse(text, out var network) && network.BaseAddress.Equals(address))
                return network;
        }

        throw MultidropException.Invalid(
            $"'{text}' is neither an IP address such as 192.0.2.7, nor a network such as 192.0.2.0/24.");
    }
}
