using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Multidrop.Web.Api;

namespace Multidrop.Web.Serving;

/// <summary>Where a server listens, under which names, and for whom.</summary>
internal sealed record ServerOptions(IPEndPoint Listen, IReadOnlyList<string> Hosts, IAccess Access)
{
    public const int UsualConnections = 256;

    public bool IsReadOnly { get; init; }

    public int Connections { get; init; } = UsualConnections;

    public SiteLimits Limits { get; init; } = SiteLimits.Usual;

    public X509Certificate2? Certificate { get; init; }

    public X509Certificate2Collection? Chain { get; init; }

    public ILogger Logger { get; init; } = NullLogger.Instance;

    /// <summary>
    /// A site on the internet can point its own name at this machine and then read the page from a visitor's browser. Its name is
    /// then in the Host header; an IP address never is. The port is not compared, so that a tunnel may have another.
    /// </summary>
    public bool Accepts(string host) => IPAddress.TryParse(host, out var address)
        ? !IPAddress.IsLoopback(Listen.Address) || IPAddress.IsLoopback(address)
        : Hosts.Append("localhost").Contains(host, StringComparer.OrdinalIgnoreCase);
}
