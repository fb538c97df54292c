using System.CommandLine;

namespace Multidrop.Cli.Inspect;

/// <summary>The wire tools: <c>scan</c>, <c>sniff</c> and <c>decode</c>.</summary>
internal static class InspectCommands
{
    public static IEnumerable<Command> Create() => [ScanCommand.Create(), SniffCommand.Create(), DecodeCommand.Create()];
}
