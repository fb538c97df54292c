using System.Net;
using Multidrop.Web;

namespace Multidrop.Cli.Live;

/// <summary>
/// The read-only page of <c>--ui</c>. Only this class names its server, so no other command loads ASP.NET Core.
/// </summary>
internal static class LivePage
{
    public static async Task<(IAsyncDisposable Server, Uri Url)> StartAsync(Plant plant, PageAddress address)
    {
        // The plant's own server starts later, and the usual port is its own.
        var usual = plant.Catalogue.Extensions.ContainsKey("http") ? 0 : ListenAddress.UsualPort;
        PlantServer server;
        try
        {
            server = await PlantServer.StartReadOnlyAsync(plant, address.Given ?? new(IPAddress.Loopback, usual), address.Names);
        }
        catch (MultidropException error)
        {
            if (address.Given is not null)
                throw error.WithDetail("Choose another place with --ui-listen.");
            server = await PlantServer.StartReadOnlyAsync(plant, new(IPAddress.Loopback, 0), address.Names);
        }

        return (server, server.Url);
    }
}
