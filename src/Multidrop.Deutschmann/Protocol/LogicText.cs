using System.Text.RegularExpressions;
using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>A logic rule as one line: <c>not output3 = falling cam3 and input2 or not marker4 delay 10</c>.</summary>
internal static partial class LogicText
{
    private static readonly string[] Sources = ["cam", "input", "marker", "shift"];
    private static readonly string[] Links = ["", "or ", "and ", "or not ", "and not "];

    public static string Format(LogicRule rule) =>
        $"{(rule.IsInverted ? "not " : "")}{(rule.IsMarker ? "marker" : "output")}{rule.Target} = "
        + (rule.OnFallingEdge ? "falling " : "")
        + string.Join(' ', rule.Operands.Select(operand =>
            $"{Links.ElementAtOrDefault((int)operand.Link)}{Sources.ElementAtOrDefault((int)operand.Source)}{operand.Number}"))
        + (rule.OffDelay > 0 ? $" delay {rule.OffDelay}" : "");

    public static LogicRule Parse(string text)
    {
        var match = Grammar().Match(string.Concat(text.Where(letter => !char.IsWhiteSpace(letter))).ToLowerInvariant());
        if (!match.Success)
        {
            throw MultidropException.Invalid(
                $"'{text}' is not a logic rule. It has up to four operands (cam, input, marker or shift, with a number), " +
                "as in: not output3 = falling cam3 and input2 or not marker4 delay 10");
        }

        string[] All(string group) => [.. match.Groups[group].Captures.Select(capture => capture.Value)];
        int Number(string digits) => Values.ToInteger(digits, 0, 999);

        var operands = All("source").Zip(All("number"), All("link").Prepend("")).Select(operand => new LogicOperand(
            (LogicSource)Array.IndexOf(Sources, operand.First), Number(operand.Second),
            operand.Third.Length == 0 ? LogicLink.None : Enum.Parse<LogicLink>(operand.Third, ignoreCase: true)));
        var rule = new LogicRule(Number(All("target")[0]), [.. operands])
        {
            IsMarker = match.Groups["marker"].Success,
            IsInverted = match.Groups["inverted"].Success,
            OnFallingEdge = match.Groups["falling"].Success,
            OffDelay = All("delay").Sum(Number),
        };
        LogicCodec.Check(rule);
        return rule;
    }

    [GeneratedRegex(
        @"^(?<inverted>not)?(output|(?<marker>marker))(?<target>[0-9]{1,3})=(rising|(?<falling>falling))?" +
        @"(?<source>cam|input|marker|shift)(?<number>[0-9]{1,3})" +
        @"((?<link>(and|or)(not)?)(?<source>cam|input|marker|shift)(?<number>[0-9]{1,3})){0,3}(delay(?<delay>[0-9]{1,3}))?\z",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Grammar();
}
