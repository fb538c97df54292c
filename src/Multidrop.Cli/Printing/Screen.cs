using Spectre.Console;

namespace Multidrop.Cli.Printing;

internal static class Screen
{
    /// <summary>A console on a writer that <see cref="Terminal"/> has found to be a screen.</summary>
    public static IAnsiConsole On(TextWriter writer) => AnsiConsole.Create(new()
    {
        Out = new AnsiConsoleOutput(writer),
        Ansi = OperatingSystem.IsWindows() ? AnsiSupport.Detect : AnsiSupport.Yes,
        Interactive = InteractionSupport.Yes,
        Enrichment = new() { UseDefaultEnrichers = false },
    });
}
