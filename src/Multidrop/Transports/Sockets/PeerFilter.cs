using System.Net;
using System.Net.Sockets;

namespace Multidrop.Transports;

/// <summary>Who may connect to a listening endpoint: anyone, one address, or one address from one port.</summary>
internal sealed class PeerFilter
{
    private readonly IPEndPoint? peer;

    private PeerFilter(IPEndPoint? peer) => this.peer = peer;

    /// <summary>Null where anyone may connect.</summary>
    public AddressFamily? Family => peer?.AddressFamily;

    /// <summary>Reads the <c>peer</c> setting; null if that names no single computer.</summary>
    public static PeerFilter? Parse(string text)
    {
        text = text.Trim();
        if (text.Length == 0)
            return new(null);
        if (!IPEndPoint.TryParse(text, out var peer) || peer.Address.Equals(IPAddress.Any)
            || peer.Address.Equals(IPAddress.IPv6Any))
        {
            return null;
        }

        // The parser would take 5000 for 0.0.19.136, and 10.0.0.010 for 10.0.0.8.
        return peer.AddressFamily == AddressFamily.InterNetwork && text.Split(':')[0] != peer.Address.ToString()
            ? null
            : new(peer);
    }

    public bool Admits(EndPoint? remote) =>
        peer is null
        || (remote is IPEndPoint caller
            && caller.Address.GetAddressBytes().AsSpan().SequenceEqual(peer.Address.GetAddressBytes())
            && (peer.Port == 0 || peer.Port == caller.Port));
}
