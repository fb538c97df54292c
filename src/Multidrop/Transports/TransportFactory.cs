using Multidrop.Configuration;
using Multidrop.Timing;

namespace Multidrop.Transports;

/// <summary>Chooses the transport for an endpoint. Process images are not here, since they need the plant.</summary>
internal static class TransportFactory
{
    public static Transport Create(LinkSetup link, Clock clock) => link.Endpoint.Kind switch
    {
        EndpointKind.Serial => new SerialLineTransport(link, clock, TermiosPort.Open),
        EndpointKind.Tcp => new TcpClientTransport(link, clock),
        _ => throw new MultidropException(ErrorKind.LinkDown, $"There is no transport for {link.Endpoint}."),
    };

    /// <summary>The link's settings that its transport cannot honour, found without opening anything.</summary>
    public static IEnumerable<(string Setting, string Message)> Check(LinkSetup link) =>
        link.Endpoint.Carrier is Drivers.Carrier.Tcp && link.Endpoint.Port == 0 ? [("endpoint", "Port 0 leads nowhere.")] : [];
}
