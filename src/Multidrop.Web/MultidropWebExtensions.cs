using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Multidrop.Web.Api;

namespace Multidrop;

/// <summary>Puts a plant into a web application.</summary>
public static class MultidropWebExtensions
{
    /// <summary>
    /// Maps the API and the page of the application's plant. Who may see them is the application's decision: call
    /// <c>RequireAuthorization</c> on the result.
    /// </summary>
    /// <param name="endpoints">The application.</param>
    /// <param name="prefix">The path of the page, such as <c>/plant</c>. The API lies below it.</param>
    /// <param name="roleOf">
    /// What a request's user may do, which is never more than <see cref="CommandRole.Engineer"/>. Without it everyone only views.
    /// </param>
    public static IEndpointConventionBuilder MapMultidrop(
        this IEndpointRouteBuilder endpoints, string prefix = "", Func<HttpContext, CommandRole>? roleOf = null)
    {
        ArgumentNullException.ThrowIfNull(endpoints);
        var services = endpoints.ServiceProvider;
        var site = new Site(services.GetRequiredService<Plant>(), new UserAccess(roleOf), SiteLimits.Usual);
        var lifetime = services.GetRequiredService<IHostApplicationLifetime>();
        lifetime.ApplicationStopping.Register(site.EndStreams);
        lifetime.ApplicationStopped.Register(site.Dispose);
        var group = endpoints.MapGroup(prefix);
        site.Map(group);
        return group;
    }
}
