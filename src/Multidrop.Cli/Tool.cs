using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Multidrop.Cli.Commands;
using Multidrop.Cli.Flags;
using Multidrop.Drivers;

namespace Multidrop.Cli;

/// <summary>Parses a command line, runs its command, and turns every failure into a message and an exit status.</summary>
internal static class Tool
{
    private static readonly Lock Gate = new();
    private static readonly Dictionary<string, Command> Roots = [];

    private static readonly (string Name, Func<Command> Create)[] Commands =
    [
        ("demo", DemoCommand.Create),
        ("run", RunCommand.Create),
        ("check", CheckCommand.Create),
        ("read", ReadCommand.Create),
        ("write", WriteCommand.Create),
        ("call", CallCommand.Create),
        ("status", StatusCommand.Create),
        ("watch", WatchCommand.Create),
        ("simulate", SimulateCommand.Create),
        ("scan", ScanCommand.Create),
        ("sniff", SniffCommand.Create),
        ("decode", DecodeCommand.Create),
        ("import", ImportCommand.Create),
        ("history", HistoryCommand.Create),
        ("journal", JournalCommand.Create),
        ("gateway", GatewayCommand.Create),
    ];

    public static string? Version => typeof(Tool).Assembly.GetName().Version?.ToString(3);

    public static Task<int> RunAsync(IReadOnlyList<string> args, Terminal terminal, Toolbox? toolbox = null)
    {
        // A text to write may begin with @, and must not be taken for the name of a file of arguments.
        var rules = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        ParseResult parsed;
        lock (Gate)
            parsed = RootFor(args.Count > 0 ? args[0] : "").Parse(args, rules);
        return RunAsync(parsed, terminal, toolbox ?? Toolbox.BuiltIn);
    }

    public static async Task<int> RunAsync(ParseResult parsed, Terminal terminal, Toolbox toolbox)
    {
        await using var call = new Invocation(
            parsed, terminal, toolbox, isJson: parsed.Tokens.Any(token => token.Value == CommonFlags.Json.Name));
        try
        {
            var status = parsed.Action is Work or ParseErrorAction ? await WorkAsync(call) : Explain(call);
            call.Output.Flush();
            if (call.Output.Failure is not { } failure)
                return status;
            await terminal.Error.WriteLineAsync($"multidrop: Standard output could not be written. {failure.Message}");
            return ExitStatus.Failed;
        }
        catch (MultidropException error)
        {
            call.Output.Error(error);
            return ExitStatus.Of(error);
        }
        catch (OperationCanceledException) when (call.Stopping.IsCancellationRequested)
        {
            // It was stopped while it was still starting.
            return ExitStatus.Done;
        }
    }

    /// <summary>Setting up a command loads its code, so a line that begins with one's name gets that one alone.</summary>
    private static Command RootFor(string firstWord)
    {
        var named = Array.FindAll(Commands, command => command.Name == firstWord);
        var key = named.Length > 0 ? firstWord : "";
        if (Roots.TryGetValue(key, out var known))
            return known;
        var root = new Command("multidrop", "Reads, writes, polls, simulates and inspects industrial devices.")
        {
            CommonFlags.Json, CommonFlags.LogLevel, Plugins.Flag, new HelpOption(), new VersionOption(),
        };
        foreach (var (_, create) in named.Length > 0 ? named : Commands)
            root.Add(create());
        return Roots[key] = root;
    }

    private static Task<int> WorkAsync(Invocation call) => (Mistake(call.Parsed), call.Parsed.Action) switch
    {
        (null, Work work) => work.RunAsync(call),
        var (mistake, _) => throw MultidropException.Invalid(mistake ?? "The command is not complete."),
    };

    /// <summary>Help and version.</summary>
    private static int Explain(Invocation call)
    {
        using var text = new StringWriter();
        var status = call.Parsed.Invoke(new() { Output = text, Error = call.Terminal.Error });
        call.Output.Lines(text.ToString().TrimEnd().Split(Environment.NewLine));
        return status;
    }

    private static string? Mistake(ParseResult parsed)
    {
        var (root, command) = (parsed.RootCommandResult.Command, parsed.CommandResult.Command);
        var help = command == root ? "See 'multidrop --help'." : $"See 'multidrop {command.Name} --help'.";

        // The parser takes an unknown option for an argument, wherever the command has room for one.
        var unknown = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens)
            .Where(token => !parsed.Tokens.SkipWhile(before => before.Type != TokenType.DoubleDash).Contains(token))
            .Select(token => token.Value).Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal))?.Split('=')[0];
        var commands = root.Subcommands.Select(known => known.Name);
        var options = command.Options.Union(root.Options).Select(option => option.Name);
        if (command == root && parsed.UnmatchedTokens is [var word, ..] && !word.StartsWith('-'))
            return $"There is no command '{word}'. {Values.Suggest(word, commands)}";
        if (unknown is not null)
            return $"'{command.Name}' has no option {unknown}. {Values.Suggest(unknown, options)}";
        if (command == root)
            return $"Name a command: {string.Join(", ", commands)}. {help}";
        return parsed.Errors.Count == 0
            ? null
            : $"{string.Join(' ', parsed.Errors.Select(error => error.Message).Distinct())} {help}";
    }
}
