using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Web.Api;

/// <summary>The routes that tell what the plant has recorded. Whoever may view may ask them.</summary>
internal static class HistoryRoutes
{
    private const int UsualItems = 10_000;
    private const int MostItems = 100_000;

    public static void Map(ApiRoutes routes, Plant plant)
    {
        void Query(string route, Func<Question, Task<ReadOnlyMemory<byte>>> answer) =>
            routes.Query(ApiRoutes.Root + route, TypeOf, http => answer(new(http, plant)));

        Query("/history", TagsAsync);
        Query("/history/{device}/{tag}", ValuesAsync);
        Query("/journal", JournalAsync);
        Query("/availability", AvailabilityAsync);
        routes.Query(ApiRoutes.Root + "/captures/{number}", _ => "application/x-pcapng", http => CaptureAsync(new(http, plant)));
    }

    private static string TypeOf(HttpContext http) => WantsCsv(http) ? "text/csv" : "application/json";

    private static bool WantsCsv(HttpContext http) => http.Request.Query["format"] is [.., { } format]
        && Values.ToChoice<Format>(format) == Format.Csv;

    private static async Task<ReadOnlyMemory<byte>> TagsAsync(Question asked)
    {
        var tags = await asked.History.ReadTagsAsync(asked.Aborted);
        var wanted = tags.Where(tag => asked["device"] is not { } device || tag.Device == device);
        return await asked.AnswerAsync(
            wanted.ToAsyncEnumerable(), HistoryLines.WriteTag, csv => csv.TagHeader, (csv, tag) => csv.Of(tag));
    }

    private static async Task<ReadOnlyMemory<byte>> ValuesAsync(Question asked)
    {
        var (device, tag) = (asked.Part("device"), asked.Part("tag"));
        var (path, every) = ($"{device}/{tag}", asked["every"] is { } text ? Values.ToDuration(text) : (TimeSpan?)null);
        var updates = every is { } interval
            ? asked.History.ReadSummariesAsync(path, asked.Period, interval, asked.Aborted)
            : asked.History.ReadAsync(path, asked.Period, asked.Aborted);
        try
        {
            return await asked.AnswerAsync(
                updates, (json, update) => HistoryLines.WriteOfTag(json, update, device, tag),
                csv => every is null ? csv.SampleHeader : csv.SummaryHeader,
                (csv, update) => csv.Of(update, device, tag, isSummarised: every is not null));
        }
        catch (MultidropException error) when (error.Kind == ErrorKind.Invalid)
        {
            // The plant's catalogue cannot tell: the history also has tags that are gone.
            if ((await asked.History.ReadTagsAsync(asked.Aborted)).Any(known => known.Path == path))
                throw;
            throw NotFound(error.Message);
        }
    }

    private static Task<ReadOnlyMemory<byte>> JournalAsync(Question asked)
    {
        var query = new JournalQuery
        {
            Period = asked.Period,
            Device = asked["device"],
            Kinds = asked["kind"] is { } kinds ? [.. Values.ToList(kinds).Select(Values.ToChoice<JournalKind>)] : [],
            NewestFirst = asked["order"] is { } order && Values.ToChoice<Order>(order) == Order.Newest,
        };
        return asked.AnswerAsync(
            asked.History.ReadJournalAsync(query, asked.Aborted), HistoryLines.WriteEntry, csv => csv.EntryHeader,
            (csv, entry) => csv.Of(entry));
    }

    private static async Task<ReadOnlyMemory<byte>> AvailabilityAsync(Question asked)
    {
        var devices = await asked.History.ReadAvailabilityAsync(asked.Period, asked.Aborted);
        return await asked.AnswerAsync(
            devices.Where(one => asked["device"] is not { } device || one.Device == device).ToAsyncEnumerable(),
            HistoryLines.WriteAvailability, csv => csv.AvailabilityHeader, (csv, device) => csv.Of(device));
    }

    private static async Task<ReadOnlyMemory<byte>> CaptureAsync(Question asked) =>
        await asked.History.ReadCaptureAsync(Values.ToInteger(asked.Part("number"), 1, long.MaxValue), asked.Aborted)
        ?? throw NotFound("No such capture is kept.");

    private static ProblemException NotFound(string detail) => new(StatusCodes.Status404NotFound, ErrorKind.Invalid, detail);

    private enum Format
    {
        Json,
        Csv,
    }

    private enum Order
    {
        Oldest,
        Newest,
    }

    /// <summary>One request, with what all of these routes take: a period, a zone, a part of the items and a format.</summary>
    private sealed class Question
    {
        private readonly HttpContext http;
        private readonly TimeZoneInfo zone;

        public Question(HttpContext http, Plant plant)
        {
            this.http = http;
            History = plant.History ?? throw (plant.Catalogue.Extensions.ContainsKey("history")
                ? new ProblemException(StatusCodes.Status503ServiceUnavailable, ErrorKind.LinkDown, "The history is not running.")
                : NotFound("The plant keeps no history. Add multidrop.history to its file."));
            zone = this["zone"] is { } name ? Zones.Find(name) : TimeZoneInfo.Utc;
            Period = HistoryPeriod.Parse(this["from"], this["to"], plant.Time.GetUtcNow(), zone);
        }

        public PlantHistory History { get; }

        public HistoryPeriod Period { get; }

        public CancellationToken Aborted => http.RequestAborted;

        public string? this[string name] => http.Request.Query[name] is { Count: > 0 } given ? given.ToString() : null;

        public string Part(string name) => http.Request.RouteValues[name] as string ?? "";

        public async Task<ReadOnlyMemory<byte>> AnswerAsync<T>(
            IAsyncEnumerable<T> all, Action<Utf8JsonWriter, T> fields, Func<HistoryCsv, string> header,
            Func<HistoryCsv, T, string> row)
        {
            var isCsv = WantsCsv(http);
            var limit = Values.ToInteger(this["limit"] ?? (object)(isCsv ? MostItems : UsualItems), 0, MostItems);
            var offset = Values.ToInteger(this["offset"] ?? "0", 0, int.MaxValue);
            var items = await all.Skip(offset).Take(limit + 1).ToListAsync(Aborted);
            if (!isCsv)
            {
                return Reply.Json(json =>
                {
                    json.WriteValue("from", Period.From);
                    json.WriteValue("to", Period.To);
                    json.WriteBoolean("more", items.Count > limit);
                    json.WriteObjects("items", items.Take(limit), item => fields(json, item));
                });
            }

            // A sheet has no place to say that it is cut short.
            if (items.Count > limit && this["limit"] is null)
            {
                throw MultidropException.Invalid(
                    Invariant($"That is more than {limit} rows. Give a shorter period, 'every' or 'limit'."));
            }

            var csv = new HistoryCsv(zone, hasDecimalComma: false);
            var lines = items.Take(limit).Select(item => row(csv, item)).Prepend(header(csv));
            return (byte[])[.. HistoryCsv.ByteOrderMark, .. Encoding.UTF8.GetBytes(string.Join('\n', lines) + "\n")];
        }
    }
}
