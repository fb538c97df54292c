using System.CommandLine;
using Multidrop.Cli.Flags;
using Multidrop.History;

namespace Multidrop.Cli.Recalling;

/// <summary>What <c>history</c> and <c>journal</c> share: the file that they read, the period and the zone.</summary>
internal sealed record Recall(PlantHistory History, HistoryPeriod Period, TimeZoneInfo Zone)
{
    public static readonly Argument<string> Plant = new("PLANT") { Description = "The plant file, or the history's own file." };

    private static readonly Option<string> From = new("--from")
    {
        HelpName = "T",
        Description = "The start, as in -8h, 22:00, \"yesterday 22:00\" or 2026-01-05T22:00Z. Unless given, all that is kept.",
    };

    private static readonly Option<string> To = new("--to") { HelpName = "T", Description = "The end. Unless given, now." };

    private static readonly Option<string> ZoneName = new("--zone")
    {
        HelpName = "NAME",
        Description = "The zone of times typed and shown, as in UTC or Europe/Berlin. Unless given, this machine's.",
    };

    public static Option<bool> Csv { get; } = CommonFlags.Switch("--csv", "Print CSV that is safe to open in a spreadsheet.");

    public static Option<bool> DecimalComma { get; } =
        CommonFlags.Switch("--decimal-comma", "Print CSV with decimal commas, and semicolons between the cells.");

    public static IEnumerable<Option> Options => [From, To, ZoneName, Csv, DecimalComma];

    public static Recall Of(Invocation call)
    {
        var zone = call.Parsed.GetValue(ZoneName) is { } name ? Zones.Find(name) : TimeZoneInfo.Local;
        var period = HistoryPeriod.Parse(call.Parsed.GetValue(From), call.Parsed.GetValue(To), DateTimeOffset.UtcNow, zone);
        return new(HistoryFile.Open(FileOf(call, call.Parsed.GetRequiredValue(Plant))), period, zone);
    }

    /// <summary>The rest of the plant need not be sound: whoever reads the history may well lack its secrets.</summary>
    private static string FileOf(Invocation call, string given)
    {
        if (IsDatabase(given))
            return given;
        var plant = call.Toolbox.NewBuilder().ReadFile(given);
        var path = PlantHistory.PathIn(plant);
        if (!File.Exists(path) && plant.Problems.Count > 0)
            call.Toolbox.NewBuilder().FromFile(given).WithoutOwnImages().Check();
        return path ?? throw MultidropException.Invalid(
            $"{given} keeps no history. Add multidrop.history {{ path = \"history.db\" }} to it, and run it.");
    }

    private static bool IsDatabase(string path)
    {
        var mark = "SQLite format 3\0"u8;
        if (Path.GetExtension(path) is var extension
            && (extension == ".db" || extension.StartsWith(".damaged-", StringComparison.Ordinal)))
        {
            return true;
        }

        try
        {
            // Pipes and devices have no length, and opening one may never end.
            if (path.Length == 0 || new FileInfo(path) is not { Exists: true, Length: > 0 })
                return false;
            using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            Span<byte> head = stackalloc byte[mark.Length];
            return RandomAccess.Read(file, head, 0) == head.Length && head.SequenceEqual(mark);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            // Reading it as a plant file says why.
            return false;
        }
    }
}
