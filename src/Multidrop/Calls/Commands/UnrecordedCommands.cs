using Microsoft.Extensions.Logging;
using Multidrop.Plans;

namespace Multidrop.Calls;

/// <summary>
/// The log stands in for a history that cannot write, so here it has a command's values whatever its device says.
/// </summary>
internal static partial class UnrecordedCommands
{
    public static void Begin(ILogger logger, PlantCommand command, string reason) =>
        LogBegin(logger, Words.Printable(command.Caller.Name), command.Caller.Via, Describe(command), reason);

    public static void End(ILogger logger, PlantCommand command, string outcome) =>
        LogEnd(logger, Words.Printable(command.Caller.Name), command.Caller.Via, Describe(command), outcome);

    private static string Describe(PlantCommand command) => Words.Printable(command is OperationCommand call
        ? call.Summary + string.Concat(
            call.Arguments.Select(pair => $" {pair.Key}={(Section.IsSecret(pair.Key) ? "..." : pair.Value)}"))
        : $"{command.Summary} = {command.Content}");

    [LoggerMessage(31, LogLevel.Warning, "{Caller} (via {Via}) asks to {Command}. That is not in the history. {Reason}")]
    private static partial void LogBegin(ILogger logger, string caller, string via, string command, string reason);

    [LoggerMessage(32, LogLevel.Warning, "{Caller} (via {Via}) asked to {Command}: {Outcome}. That is not in the history.")]
    private static partial void LogEnd(ILogger logger, string caller, string via, string command, string outcome);
}
