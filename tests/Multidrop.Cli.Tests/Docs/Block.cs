using System.Text.RegularExpressions;

namespace Multidrop.Cli.Tests.Docs;

/// <summary>A fenced block of a page, with the <c>docs-test</c> comments that stand before it.</summary>
internal sealed partial record Block(int Line, string Language, string Text, ILookup<string, string> Marks)
{
    private static readonly string[] KnownMarks = ["skip", "file", "before", "exit", "device"];

    public bool IsSkipped => Marks.Contains("skip");

    /// <summary>The shell's input. A transcript has it behind prompts; a block without a language may be either.</summary>
    public string Script => Language switch
    {
        "console" or "" when Prompted().Matches(Text) is { Count: > 0 } typed =>
            string.Join('\n', typed.Select(line => line.Groups["command"].Value)),
        "sh" or "bash" or "shell" => Text,
        "" when Text.Split('\n').Any(line => line.StartsWith("multidrop ", StringComparison.Ordinal)) => Text,
        _ => "",
    };

    public static List<Block> Parse(string page)
    {
        page = page.ReplaceLineEndings("\n");
        var (blocks, after) = (new List<Block>(), 0);
        foreach (var fence in Fence().Matches(page).Cast<Match>())
        {
            var line = page.AsSpan(0, fence.Index).Count('\n') + 1;
            var marks = Mark().Matches(page[after..fence.Index])
                .ToLookup(mark => mark.Groups["word"].Value, mark => mark.Groups["rest"].Value.Trim());
            if (marks.FirstOrDefault(mark => !KnownMarks.Contains(mark.Key) || mark.Contains("")) is { } wrong)
                throw new FormatException($"Line {line}: '{wrong.Key}' is no mark, or lacks its text. See docs/contributing.md.");
            blocks.Add(new(line, fence.Groups["language"].Value, fence.Groups["text"].Value, marks));
            after = fence.Index + fence.Length;
        }

        return blocks;
    }

    [GeneratedRegex(@"^ *```(?<language>\w*).*\n(?<text>(.*\n)*?) *```", RegexOptions.Multiline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"^ *<!--\s*docs-test:\s*(?<word>\w+)(?<rest>.*?)-->", RegexOptions.Multiline)]
    private static partial Regex Mark();

    [GeneratedRegex(@"^ *\$ (?<command>(.*\\\n)*.*)", RegexOptions.Multiline)]
    private static partial Regex Prompted();
}
