using System.Text.RegularExpressions;

namespace Multidrop.Product.Tests.Manual;

/// <summary>A fenced block of a page.</summary>
/// <param name="Page">The page, named from the repository's root.</param>
/// <param name="Line">The line of its opening fence, from 1.</param>
/// <param name="Language">The word after that fence.</param>
/// <param name="Code">Its lines.</param>
/// <param name="Note">The comment on the line above the fence, such as <c>from: samples/Minimal/Program.cs</c>; or empty.</param>
internal sealed partial record CodeBlock(string Page, int Line, string Language, string Code, string Note)
{
    public bool IsCSharp => Language is "csharp" or "cs" or "c#";

    public string Place => $"{Page}:{Line}";

    public static IEnumerable<string> Pages =>
        Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
            .Select(page => Path.GetRelativePath(Repository.Root, page).Replace('\\', '/'))
            .Concat(["README.md", "samples/README.md", "src/PACKAGE.md"])
            .Order();

    public static List<CodeBlock> On(string page) => In(page, File.ReadAllText(Repository.PathOf(page)));

    public static List<CodeBlock> In(string page, string text) =>
    [
        .. Fence().Matches(text).Select(match => new CodeBlock(
            page,
            text.AsSpan(0, match.Groups["fence"].Index).Count('\n') + 1,
            match.Groups["language"].Value.ToLowerInvariant(),
            match.Groups["code"].Value,
            match.Groups["note"].Value)),
    ];

    /// <summary>What follows <paramref name="key"/> and a colon in the note; null if the note is another.</summary>
    public string? Noted(string key) => Note.StartsWith($"{key}: ", StringComparison.Ordinal) ? Note[(key.Length + 2)..] : null;

    /// <summary>Whether it is consecutive lines of <paramref name="source"/>, however they are indented.</summary>
    public bool IsExcerptOf(string source) => $"\n{Unindent(source)}".Contains($"\n{Unindent(Code)}", StringComparison.Ordinal);

    private static string Unindent(string text) => string.Join('\n', text.Split('\n').Select(line => line.Trim()));

    [GeneratedRegex(
        @"(^ *<!-- *(?<note>[^\n]*?) *-->\n)?^ *(?<fence>```+|~~~+) *(?<language>\S*)[^\n]*\n(?<code>.*?)^ *\k<fence>",
        RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();
}
