using System.Collections.Immutable;
using System.Text.RegularExpressions;

namespace Multidrop.Cli.Tests.Docs;

/// <summary>One call of the tool in a script: its arguments as a shell would pass them, and where its output goes.</summary>
internal sealed partial record ShellCall(ImmutableList<string> Args, string? OutputFile = null)
{
    public string Command => Args.Count > 0 ? Args[0] : "";

    /// <summary>The calls of the tool; other programs are left out. Assignments go into <paramref name="variables"/>.</summary>
    public static IEnumerable<ShellCall> In(string script, Dictionary<string, string> variables)
    {
        var words = new List<string>();
        foreach (var token in Token().Matches(script.Replace("\\\n", " ", StringComparison.Ordinal) + "\n").Cast<Match>())
        {
            if (token.Groups["word"].Success)
                words.Add(token.Value);
            if (!token.Groups["end"].Success)
                continue;
            if (Parse(words, variables) is { } call)
                yield return call;
            words.Clear();
        }
    }

    public IEnumerable<string> ValuesOf(string flag) => Args.Skip(1).Where((_, i) => Args[i] == flag);

    public string? ValueOf(string flag) => ValuesOf(flag).LastOrDefault();

    /// <summary>Without each use of the flag whose value starts with <paramref name="prefix"/>.</summary>
    public ShellCall Without(string flag, string prefix = "")
    {
        bool Starts(int i) =>
            i >= 0 && i + 1 < Args.Count && Args[i] == flag && Args[i + 1].StartsWith(prefix, StringComparison.Ordinal);
        return this with { Args = [.. Args.Where((_, i) => !Starts(i) && !Starts(i - 1))] };
    }

    public ShellCall With(string flag, string value) => this with { Args = Without(flag).Args.InsertRange(1, [flag, value]) };

    public override string ToString() => $"multidrop {string.Join(' ', Args)}";

    private static ShellCall? Parse(List<string> words, Dictionary<string, string> variables)
    {
        var settings = words.SkipWhile(word => word == "export").TakeWhile(word => Assignment().IsMatch(word)).ToList();
        var rest = words.SkipWhile(word => word == "export").Skip(settings.Count).ToList();
        foreach (var pair in settings.Where(_ => rest.Count == 0).Select(word => word.Split('=', 2)))
            variables[pair[0]] = string.Join(' ', Expand(pair[1], variables));
        var typed = rest switch
        {
            ["multidrop", .. var args] => args,
            ["dotnet", "run", ..] when rest.Contains("src/Multidrop.Cli") => [.. rest.SkipWhile(word => word != "--").Skip(1)],
            _ when rest.Any(word => word.EndsWith("$(multidrop", StringComparison.Ordinal)) || rest is [_, "multidrop", _, ..] =>
                throw new FormatException($"'{string.Join(' ', rest)}' calls the tool in a way that cannot be run. Mark it."),
            _ => null,
        };
        if (typed is null)
            return null;
        if (typed.Find(word => Quoted().Replace(word, "").Any("()[]<*?".Contains)) is { } bare)
            throw new FormatException($"A shell would not pass {bare} as it stands. Put it in single quotes.");
        var output = typed.IndexOf(">") is var at and >= 0 ? typed[at + 1] : null;
        var passed = typed.TakeWhile(word => word != ">").SelectMany(word => Expand(word, variables));
        return new([.. passed.SelectMany(arg => arg is ['-', '-', ..] ? arg.Split('=', 2) : [arg])], output);
    }

    private static string[] Expand(string word, Dictionary<string, string> variables)
    {
        var filled = word.StartsWith('\'')
            ? word
            : Variable().Replace(word, use => variables.GetValueOrDefault(use.Groups["name"].Value, use.Value));
        return word.StartsWith('$')
            ? filled.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            : [Quoted().Replace(filled, quoted => quoted.Value[1..^1])];
    }

    [GeneratedRegex("""#.*|(?<end>[\n;|&])|(?<word>>|('[^']*'|"[^"]*"|[^\s;|&>])+)""")]
    private static partial Regex Token();

    [GeneratedRegex("""'[^']*'|"[^"]*["]""")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"^[A-Za-z_]\w*=")]
    private static partial Regex Assignment();

    [GeneratedRegex(@"\$\{?(?<name>\w+)\}?")]
    private static partial Regex Variable();
}
