using Microsoft.Extensions.Logging;

namespace Multidrop.Web.Serving;

internal static partial class WebLog
{
    public const string Category = "Multidrop.Web";

    [LoggerMessage(LogLevel.Information, "The HTTP API and the live page are at {Url}")]
    public static partial void Listening(ILogger logger, Uri url);

    [LoggerMessage(LogLevel.Error, "An HTTP request could not be answered.")]
    public static partial void Failed(ILogger logger, Exception cause);
}
