using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Multidrop.Drivers;

namespace Multidrop.Cli.Recalling;

/// <summary>Prints records as they come, as a table, JSON lines or CSV, in large writes.</summary>
internal sealed class RecallPrinter : IDisposable
{
    private const int MostBuffered = 64 * 1024;

    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly Invocation call;
    private readonly Recall recall;
    private readonly Utf8JsonWriter? json;
    private readonly HistoryCsv? csv;
    private string[] heading = [];
    private bool hasPrinted;

    public RecallPrinter(Invocation call, Recall recall)
    {
        (this.call, this.recall) = (call, recall);
        var hasDecimalComma = call.Parsed.GetValue(Recall.DecimalComma);
        csv = call.Parsed.GetValue(Recall.Csv) || hasDecimalComma ? new(recall.Zone, hasDecimalComma) : null;
        if (csv is not null && call.Output.IsJson)
            throw MultidropException.Invalid("Give --csv or --json, not both.");
        json = call.Output.IsJson ? new(buffer, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }) : null;
    }

    public static string TimeHeading { get; } = "TIME".PadRight("2026-01-05 22:00:00.000 +01:00".Length);

    /// <summary>The period as it was understood.</summary>
    public string PeriodInWords => (recall.Period.From is { } from ? $"From {Time(from)}" : "From the oldest record") +
        $" to {(recall.Period.To is { } to ? Time(to) : "now")}, in the zone {recall.Zone.Id}";

    public string Time(DateTimeOffset time) =>
        TimeZoneInfo.ConvertTime(time, recall.Zone).ToString("yyyy-MM-dd HH:mm:ss.fff zzz", CultureInfo.InvariantCulture);

    /// <summary>It is printed with the first record, so that a query that is refused prints nothing.</summary>
    public void Head(string[] table, Func<HistoryCsv, string> header) =>
        heading = json is not null ? [] : csv is not null ? [header(csv)] : table;

    public void Print(Func<string> line, Func<HistoryCsv, string> row, Action<Utf8JsonWriter> fields)
    {
        PrintHeading();
        hasPrinted = true;
        if (json is null)
        {
            Add(csv is null ? line() : row(csv));
            return;
        }

        json.Reset();
        json.WriteStartObject();
        fields(json);
        json.WriteEndObject();
        json.Flush();
        Add("");
    }

    public void End()
    {
        PrintHeading();
        if (!hasPrinted && json is null && csv is null)
            Add("none");
    }

    public void Dispose()
    {
        call.Output.Pass(buffer.WrittenSpan);
        json?.Dispose();
    }

    private void PrintHeading()
    {
        if (csv is not null && heading.Length > 0 && !call.Terminal.OutIsScreen)
            buffer.Write(HistoryCsv.ByteOrderMark);
        Array.ForEach(heading, Add);
        heading = [];
    }

    private void Add(string line)
    {
        Encoding.UTF8.GetBytes(Values.Printable(line.TrimEnd()), buffer);
        buffer.Write("\n"u8);
        if (buffer.WrittenCount < MostBuffered)
            return;
        call.Output.Pass(buffer.WrittenSpan);
        buffer.ResetWrittenCount();
    }
}
