using System.Globalization;
using Multidrop.Drivers;
using Multidrop.Inspection;
using static System.FormattableString;

namespace Multidrop.Cli.Printing;

/// <summary>Prints what is heard, and at the end each station's totals.</summary>
/// <param name="output">Where to print.</param>
/// <param name="stations">
/// The only stations to show; none for all. Of a capture, what names no station is shown only for links that have one of them.
/// </param>
/// <param name="showsHex">Whether good frames, too, are printed with their bytes.</param>
internal sealed class Transcript(Output output, IReadOnlyList<int> stations, bool showsHex)
{
    private const int BytesShown = 32;
    private const int MostHeldBack = 1000;

    private readonly Dictionary<(string? Link, int? Station), Tally> tallies = [];
    private readonly HashSet<string> linksWithStation = [];
    private readonly Dictionary<string, Queue<Heard>> heldBack = [];
    private long frames;
    private long garbageBytes;

    /// <summary>Prints one line; <paramref name="link"/> is null where there is only one.</summary>
    public void Tell(string? link, Heard heard)
    {
        frames += heard.Kind is HeardKind.Garbage or HeardKind.Damaged or HeardKind.Unanswered ? 0 : 1;
        garbageBytes += heard.Kind is HeardKind.Garbage or HeardKind.Damaged ? heard.Bytes.Length : 0;
        if (stations.Count > 0 && heard.Station is { } station && !stations.Contains(station))
            return;
        if (stations.Count > 0 && link is not null && !linksWithStation.Contains(link))
        {
            if (heard.Station is null)
            {
                HoldBack(link, heard);
                return;
            }

            Release(link);
        }

        Show(link, heard);
    }

    public void End()
    {
        var rows = tallies.OrderBy(pair => pair.Key.Link, StringComparer.Ordinal).ThenBy(pair => pair.Key.Station).ToList();
        var totals = rows.Select(row => new
        {
            row.Key.Link,
            row.Key.Station,
            row.Value.Requests,
            row.Value.Replies,
            row.Value.Unanswered,
            row.Value.Late,
            row.Value.Damaged,
            row.Value.MeanMs,
            row.Value.SlowestMs,
        }).ToList();
        IEnumerable<IEnumerable<string>> table =
        [
            ["LINK", "STATION", "REQUESTS", "REPLIES", "UNANSWERED", "LATE", "DAMAGED", "MEAN MS", "SLOWEST MS"],
            .. totals.Select(
                row => PlainData.Members(row).Select(cell => cell.Value is { } value ? PlainData.Spell(value) : "-")),
        ];
        var hint = frames > 0 && garbageBytes < 16 * frames ? null
            : garbageBytes == 0 ? "Nothing was heard. Check that the master is running, and the wiring of the receiver."
            : "Mostly garbage came. Check the driver, the baud rate and format, and whether the wires A and B are swapped.";
        output.Result(
            new { Frames = frames, GarbageBytes = garbageBytes, Stations = totals, Hint = hint },
            [
                "",
                .. rows.Count == 0 ? [] : PlainText.Table(table.Select(row => row.Skip(rows[0].Key.Link is null ? 1 : 0))),
                Invariant($"Frames: {frames}. Bytes of garbage: {garbageBytes}. {hint}").TrimEnd(),
            ]);
    }

    private static double Milliseconds(TimeSpan time) => Math.Round(time.TotalMilliseconds, 1);

    /// <summary>Keeps the latest of what names no station, until it is known whether its link has a wanted one.</summary>
    private void HoldBack(string link, Heard heard)
    {
        if (!heldBack.TryGetValue(link, out var waiting))
            heldBack[link] = waiting = new();
        if (waiting.Count == MostHeldBack)
            waiting.Dequeue();
        waiting.Enqueue(heard);
    }

    private void Release(string link)
    {
        linksWithStation.Add(link);
        if (!heldBack.Remove(link, out var waiting))
            return;
        foreach (var earlier in waiting)
            Show(link, earlier);
    }

    private void Show(string? link, Heard heard)
    {
        if (heard.Exchange is not null)
            (tallies[(link, heard.Station)] = tallies.GetValueOrDefault((link, heard.Station)) ?? new()).Count(heard);
        if (output.IsJson)
        {
            Json(link, heard);
            return;
        }

        var time = heard.Start.UtcDateTime.ToString("HH:mm:ss.fff", CultureInfo.InvariantCulture);
        var mark = heard.Kind switch { HeardKind.Unanswered => '!', HeardKind.Garbage => '?', _ => heard.FromDevice ? '<' : '>' };
        output.Line(Invariant($"{time} {link}{(link is null ? "" : " ")}{mark} {heard.Station,3}  {Sentence(heard)}"));
    }

    private string Sentence(Heard heard)
    {
        var hex = Values.Hex(heard.Bytes, showsHex ? int.MaxValue : BytesShown);
        var words = heard.Explanation is not { } explanation ? hex
            : showsHex ? $"{explanation.Summary}  [{hex}]"
            : explanation.Summary;
        return heard.Kind switch
        {
            HeardKind.Reply =>
                Invariant($"{words}  ({(heard.IsLate ? "late: " : "")}{Milliseconds(heard.ReplyTime ?? default):F1} ms)"),
            HeardKind.Stray => $"{words}  (to no request that was heard)",
            HeardKind.Unanswered => $"no reply to {heard.Explanation?.Summary ?? hex}",
            HeardKind.Damaged => $"damaged: {hex}  {heard.Explanation?.Fault}",
            HeardKind.Garbage => $"{PlainText.Count(heard.Bytes.Length, "byte")} of garbage: {hex}",
            _ => words,
        };
    }

    private void Json(string? link, Heard heard) => output.Json(Values.Format(heard.Kind), json =>
    {
        json.WriteTime(heard.Start);
        if (link is not null)
            json.WriteString("link", link);
        if (heard.Kind != HeardKind.Garbage)
            json.WriteString("from", FrameJson.Sender(heard.FromDevice));
        if (heard.Exchange is { } exchange)
            json.WriteNumber("exchange", exchange);
        if (heard.ReplyTime is { } time)
            json.WriteNumber("reply-ms", Math.Round(time.TotalMilliseconds, 3));
        if (heard.IsLate)
            json.WriteBoolean("late", true);
        json.WriteFrame(heard.Bytes, heard.Explanation is { } explanation ? explanation with { Station = heard.Station } : null);
    });

    private sealed class Tally
    {
        private TimeSpan total;
        private TimeSpan slowest;

        public long Requests { get; private set; }

        public long Replies { get; private set; }

        public long Unanswered { get; private set; }

        public long Late { get; private set; }

        public long Damaged { get; private set; }

        public double? MeanMs => Replies + Late == 0 ? null : Milliseconds(total / (Replies + Late));

        public double? SlowestMs => Replies + Late == 0 ? null : Milliseconds(slowest);

        public void Count(Heard heard)
        {
            _ = heard.Kind switch
            {
                HeardKind.Request => Requests++,
                HeardKind.Unanswered => Unanswered++,
                HeardKind.Damaged => Damaged++,
                _ => heard.IsLate ? Late++ : Replies++,
            };
            if (heard.ReplyTime is { } time)
            {
                total += time;
                slowest = time > slowest ? time : slowest;
            }
        }
    }
}
