using Microsoft.AspNetCore.Http;

namespace Multidrop.Web.Api;

/// <summary>Tells a request that another site's page has made a browser send, with the user's cookies on it.</summary>
internal static class RequestOrigin
{
    public static bool OnlyLooks(HttpRequest request) => HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    /// <summary>A browser sets one of these two headers, and no page can change them. Other clients set neither.</summary>
    public static bool IsForeign(HttpRequest request)
    {
        if (request.Headers["Sec-Fetch-Site"] is [var site])
            return site != "same-origin";
        return request.Headers.Origin.Count > 0
            && !(Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin)
                && origin.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase));
    }
}
