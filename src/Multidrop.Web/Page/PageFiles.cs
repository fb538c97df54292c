using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;
using Multidrop.Web.Api;

namespace Multidrop.Web.Page;

/// <summary>Serves every file of wwwroot.</summary>
internal static class PageFiles
{
    public static void Map(ApiRoutes routes)
    {
        var types = new FileExtensionContentTypeProvider();
        foreach (var (name, bytes) in BuiltInFiles.In("wwwroot/"))
        {
            var type = types.TryGetContentType(name, out var known) ? known : "text/plain";
            if (name == "index.html")
                routes.Open("/", http => SendPageAsync(http, bytes));
            else
                routes.Open($"/{name}", http => Reply.SendAsync(http, type, bytes));
        }
    }

    /// <summary>The page names its files relative to itself, which under a prefix takes the final slash.</summary>
    private static Task SendPageAsync(HttpContext http, byte[] page)
    {
        if ((http.Request.PathBase + http.Request.Path).ToUriComponent() is not ([.., not '/'] and var path))
            return Reply.SendAsync(http, "text/html", page);

        // Relative, since a proxy may have taken a prefix of its own away.
        http.Response.Redirect($"./{path[(path.LastIndexOf('/') + 1)..]}/");
        return Task.CompletedTask;
    }
}
