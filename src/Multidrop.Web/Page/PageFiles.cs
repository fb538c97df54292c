using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Multidrop.Web.Api;

namespace Multidrop.Web.Page;

/// <summary>The files that are built into the package: the page, and the API's description.</summary>
internal static class PageFiles
{
    private const string Folder = "wwwroot/";

    private static readonly Dictionary<string, string> Types = new()
    {
        [".html"] = "text/html",
        [".css"] = "text/css",
        [".js"] = "text/javascript",
        [".svg"] = "image/svg+xml",
        [".json"] = "application/json",
    };

    public static void Map(IEndpointRouteBuilder routes, string[] methods)
    {
        var names = typeof(PageFiles).Assembly.GetManifestResourceNames();
        foreach (var name in names.Where(name => name.StartsWith(Folder, StringComparison.Ordinal)))
            routes.MapMethods(name[Folder.Length..], methods, Sender(name));
        routes.MapMethods("/openapi/v1.json", methods, Sender("openapi.json"));

        // The page names its files relative to itself, which under a prefix takes the final slash.
        var sendPage = Sender(Folder + "index.html");
        routes.MapMethods("/", methods, http => (http.Request.PathBase + http.Request.Path).ToString() is [.., not '/'] path
            ? Results.LocalRedirect($"{path}/").ExecuteAsync(http)
            : sendPage(http));
    }

    private static RequestDelegate Sender(string name)
    {
        using var stream = typeof(PageFiles).Assembly.GetManifestResourceStream(name)
            ?? throw new InvalidOperationException($"{name} was not built into the package.");
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        var type = Types[Path.GetExtension(name)];
        return http => Reply.SendAsync(http, type, bytes);
    }
}
