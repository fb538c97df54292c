namespace Multidrop.Benchmarks;

/// <summary>One row of a table: a name, and how to measure its numbers once.</summary>
internal sealed record Rival(string Name, Func<Task<double[]>> Measure);

/// <summary>Measures rivals in turn, round after round, so that the machine's moods hit all alike. Prints a Markdown table.</summary>
internal static class Rounds
{
    private static readonly int Count =
        int.TryParse(Environment.GetEnvironmentVariable("MULTIDROP_BENCHMARK_ROUNDS"), out var rounds) ? rounds : 5;

    /// <summary>
    /// Each column shows the median and the quartiles, and so does the first column's ratio to a baseline within each round.
    /// A slow part has at <paramref name="most"/> so many rounds, and a quick one so many <paramref name="times"/> more.
    /// </summary>
    public static async Task RunAsync(
        string title, string[] columns, IReadOnlyList<Rival> rivals, string? baseline = null, int most = int.MaxValue,
        int times = 1)
    {
        var results = rivals.ToDictionary(rival => rival.Name, _ => new List<double[]>());
        for (var round = 0; round < times * Math.Min(Count, most); round++)
        {
            foreach (var (name, measure) in rivals)
                results[name].Add(await measure());
        }

        string[] header = ["", .. columns, .. baseline is null ? [] : new[] { $"times {baseline}" }];
        Console.WriteLine($"\n{title}\n\n| {string.Join(" | ", header)} |\n|{string.Concat(header.Select(_ => "---|"))}");
        foreach (var (name, rows) in results)
        {
            var cells = columns.Select((_, column) => column < rows[0].Length ? Spread(rows.Select(row => row[column])) : "");
            if (baseline is not null)
                cells = cells.Append(Spread(rows.Zip(results[baseline], (own, other) => own[0] / other[0])));
            Console.WriteLine($"| {name} | {string.Join(" | ", cells)} |");
        }
    }

    private static string Spread(IEnumerable<double> values)
    {
        var sorted = values.Order().ToArray();
        var median = sorted[sorted.Length / 2];
        var format = median >= 200 || median == 0 ? "N0" : median >= 10 ? "F1" : "F2";
        string Show(double value) => value.ToString(format, System.Globalization.CultureInfo.InvariantCulture);
        var (low, high) = (Show(sorted[sorted.Length / 4]), Show(sorted[^(1 + (sorted.Length / 4))]));
        return low == high ? Show(median) : $"{Show(median)} ({low}–{high})";
    }
}
