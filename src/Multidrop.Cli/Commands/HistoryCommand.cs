using System.CommandLine;
using System.IO.Enumeration;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Printing;
using Multidrop.Cli.Recalling;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Cli.Commands;

internal static class HistoryCommand
{
    private static readonly Argument<string[]> Tags = new("DEVICE/TAG")
    {
        Description = "The tags; * stands for any letters. With none, it lists those that have been recorded.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private static readonly Option<TimeSpan?> Every = new("--every")
    {
        HelpName = "TIME",
        Description = "Give the least, the greatest and the time-weighted mean of each such interval, as in 1min.",
        CustomParser = CommonFlags.Parser<TimeSpan?>(text => Values.ToDuration(text)),
    };

    public static Command Create() => Work.Command(
        "history", "Show a tag's recorded values, whether the plant runs or not.",
        [Recall.Plant, Tags, Every, .. Recall.Options], RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        var recall = Recall.Of(call);
        using var printer = new RecallPrinter(call, recall);
        if (call.Parsed.GetValue(Tags) is { Length: > 0 } words)
            await PrintValuesAsync(call, recall, printer, await ExpandAsync(recall.History, words, call.Stopping));
        else
            PrintTags(printer, await recall.History.ReadTagsAsync(call.Stopping));
        printer.End();
        return ExitStatus.Done;
    }

    private static async Task<List<string>> ExpandAsync(PlantHistory history, string[] words, CancellationToken cancellation)
    {
        if (words is [var only] && !only.Contains('*', StringComparison.Ordinal))
            return [only];
        var known = (await history.ReadTagsAsync(cancellation)).Select(tag => tag.Path).ToList();
        return
        [
            .. words.SelectMany(word =>
                known.FindAll(path => path == word || FileSystemName.MatchesSimpleExpression(word, path, ignoreCase: false))
                    is { Count: > 0 } found
                    ? found
                    : throw MultidropException.Invalid($"The history has no tag '{word}'. {Values.Suggest(word, known)}"))
                .Distinct(),
        ];
    }

    private static void PrintTags(RecallPrinter printer, IReadOnlyList<RecordedTag> tags)
    {
        static string[] Row(RecordedTag tag) => [tag.Path, tag.Address, tag.Type, tag.Unit ?? ""];

        var lines = PlainText.Table([["TAG", "ADDRESS", "TYPE", "UNIT"], .. tags.Select(Row)]).ToList();
        printer.Head([lines[0]], csv => csv.TagHeader);
        foreach (var (tag, line) in tags.Zip(lines.Skip(1)))
            printer.Print(() => line, csv => csv.Of(tag), json => HistoryLines.WriteTag(json, tag));
    }

    private static async Task PrintValuesAsync(Invocation call, Recall recall, RecallPrinter printer, List<string> paths)
    {
        var (every, width) = (call.Parsed.GetValue(Every), Math.Max(3, paths.Max(path => path.Length)));
        var columns = every is null ? "VALUE" : Columns("MIN", "MAX", "MEAN", "COVERED", "UNIT");
        printer.Head(
            [printer.PeriodInWords, $"{RecallPrinter.TimeHeading}  {"TAG".PadRight(width)}  {columns}"],
            csv => every is null ? csv.SampleHeader : csv.SummaryHeader);
        foreach (var path in paths)
        {
            var updates = every is { } interval
                ? recall.History.ReadSummariesAsync(path, recall.Period, interval, call.Stopping)
                : recall.History.ReadAsync(path, recall.Period, call.Stopping);
            var names = path.Split('/', 2);
            await foreach (var update in updates)
            {
                printer.Print(
                    () => $"{printer.Time(update.Time)}  {path.PadRight(width)}  {Describe(update, every)}",
                    csv => csv.Of(update, names[0], names[1], isSummarised: every is not null),
                    json => HistoryLines.WriteOfTag(json, update, names[0], names[1]));
            }
        }
    }

    private static string Describe(Update update, TimeSpan? every) => update switch
    {
        Sample { Error: { } error } sample => $"{PlainText.Reading(sample)}: {error.Message}",
        Sample sample => PlainText.Reading(sample),
        HistorySummary one => Columns(
            PlainText.Value(one.Min), PlainText.Value(one.Max), Mean(one),
            Invariant($"{100 * (one.Covered / every):0.#}%"), one.Unit),
        _ => $"gap: {HistoryLines.Explain((HistoryGap)update)}",
    };

    /// <summary>To a thousandth of how far the values have spread, which is all that the eye can use.</summary>
    private static string Mean(HistorySummary summary) => summary is { Mean: { } mean, Min: { } min, Max: { } max } && max > min
        ? PlainText.Value(Math.Round(mean, (int)Math.Clamp(3 - Math.Floor(Math.Log10(max - min)), 0, 15)))
        : PlainText.Value(summary.Mean);

    private static string Columns(string min, string max, string mean, string covered, string? unit) =>
        $"{min,12}  {max,12}  {mean,12}  {covered,7}  {unit}";
}
