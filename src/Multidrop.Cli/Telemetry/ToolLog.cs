using Microsoft.Extensions.Logging;

namespace Multidrop.Cli.Telemetry;

/// <summary>What the tool itself logs.</summary>
internal static partial class ToolLog
{
    public const string Category = "Multidrop.Tool";

    [LoggerMessage(100, LogLevel.Error, "The plant was not reloaded, and goes on as it was. {Problem}")]
    public static partial void NotReloaded(ILogger logger, string problem);

    [LoggerMessage(101, LogLevel.Error, "{Variable} is '{Value}', so {Signal} are not exported. It takes {Expected}.")]
    public static partial void NotExported(ILogger logger, string variable, string value, string signal, string expected);

    [LoggerMessage(
        102, LogLevel.Warning, "Link {Link} is not played: its process image exists only inside the program that runs it.")]
    public static partial void ImageNotPlayed(ILogger logger, string link);

    [LoggerMessage(103, LogLevel.Error, "A simulator on link {Link} failed. It goes on.")]
    public static partial void SimulatorFailed(ILogger logger, Exception cause, string link);

    [LoggerMessage(104, LogLevel.Warning, "{Obstacle} It is left out.")]
    public static partial void LinkLeftOut(ILogger logger, string obstacle);
}
