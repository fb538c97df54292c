using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Multidrop.Drivers;

namespace Multidrop.Web.Api;

/// <summary>A failure as RFC 9457 has it, with the tool's <c>error</c> and <c>code</c>.</summary>
internal sealed record Problem(int Status, ErrorKind Kind, string Detail, int? Code = null)
{
    /// <summary>
    /// Clients and proxies repeat a request after 408, 409, 425, 429 and any 5xx. So only failures that have changed nothing get
    /// one of those, and an unknown outcome gets 424.
    /// </summary>
    public static Problem Of(MultidropException error) => new(
        error.Kind switch
        {
            ErrorKind.Invalid => StatusCodes.Status400BadRequest,
            ErrorKind.Denied => StatusCodes.Status403Forbidden,
            ErrorKind.Refused => StatusCodes.Status422UnprocessableEntity,
            ErrorKind.Overloaded => StatusCodes.Status429TooManyRequests,
            ErrorKind.BadFrame => StatusCodes.Status502BadGateway,
            ErrorKind.Offline or ErrorKind.LinkDown => StatusCodes.Status503ServiceUnavailable,
            ErrorKind.Timeout => StatusCodes.Status504GatewayTimeout,
            _ => StatusCodes.Status424FailedDependency,
        },
        error.Kind, error.Message, error.Code);

    public Task WriteAsync(HttpContext http)
    {
        http.Response.StatusCode = Status;
        if (Status == StatusCodes.Status401Unauthorized)
            http.Response.Headers.WWWAuthenticate = "Bearer";
        if (Status == StatusCodes.Status429TooManyRequests)
            http.Response.Headers.RetryAfter = "1";
        return Reply.SendAsync(http, "application/problem+json", Reply.Json(json =>
        {
            json.WriteString("type", $"urn:multidrop:error:{Values.Format(Kind)}");
            json.WriteString("title", ReasonPhrases.GetReasonPhrase(Status));
            json.WriteNumber("status", Status);
            json.WriteString("detail", Detail);
            json.WriteString("error", Values.Format(Kind));
            if (Code is { } code)
                json.WriteNumber("code", code);
        }));
    }
}

/// <summary>Ends a request with a status that its error's kind alone would not give.</summary>
internal sealed class ProblemException(int status, ErrorKind kind, string detail) : Exception(detail)
{
    public Problem Problem { get; } = new(status, kind, detail);
}
