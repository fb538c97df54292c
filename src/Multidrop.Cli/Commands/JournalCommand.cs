using System.CommandLine;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Printing;
using Multidrop.Cli.Recalling;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Cli.Commands;

internal static class JournalCommand
{
    private static readonly Option<string> Device =
        new("--device") { HelpName = "NAME", Description = "Only this device, and what concerns the whole plant." };

    private static readonly Option<string[]> Kind =
        new("--kind") { HelpName = "state|event|alarm|command|gap", Description = "Only entries of this kind. May repeat." };

    private static readonly Option<bool> Availability =
        CommonFlags.Switch("--availability", "Show how long each device could be reached instead.");

    private static readonly Option<string> Export = new("--export")
    {
        HelpName = "FILE",
        Description = "Save the exchanges kept with these entries' failures, for 'multidrop sniff' and Wireshark.",
    };

    private static readonly Option<long?> Capture = new("--capture")
    {
        HelpName = "N",
        Description = "With --export: only the capture that the journal shows with this number.",
        CustomParser = CommonFlags.Parser<long?>(text => Values.ToInteger(text, 1, long.MaxValue)),
    };

    public static Command Create() => Work.Command(
        "journal", "Show what has happened: outages, events, alarms, commands and gaps.",
        [Recall.Plant, Device, Kind, Availability, Export, Capture, .. Recall.Options], RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        var (parsed, recall) = (call.Parsed, Recall.Of(call));
        var query = new JournalQuery
        {
            Period = recall.Period,
            Device = parsed.GetValue(Device),
            Kinds = [.. (parsed.GetValue(Kind) ?? []).SelectMany(Values.ToList).Select(Values.ToChoice<JournalKind>)],
        };
        if (parsed.GetValue(Availability) && (query.Kinds.Count > 0 || parsed.GetValue(Export) is not null))
            throw MultidropException.Invalid("--availability goes with neither --kind nor --export.");
        if (parsed.GetValue(Export) is { } file)
            return await ExportAsync(call, recall.History, query, file);
        if (parsed.GetValue(Capture) is not null)
            throw MultidropException.Invalid("Say where to save that capture, as in --export failure.pcapng.");

        using var printer = new RecallPrinter(call, recall);
        if (parsed.GetValue(Availability))
            PrintAvailability(printer, await recall.History.ReadAvailabilityAsync(recall.Period, call.Stopping), query.Device);
        else
            await PrintEntriesAsync(printer, recall.History.ReadJournalAsync(query, call.Stopping));
        printer.End();
        return ExitStatus.Done;
    }

    private static async Task PrintEntriesAsync(RecallPrinter printer, IAsyncEnumerable<JournalEntry> entries)
    {
        static string Line(string time, string kind, string device, string text) => $"{time}  {kind,-7}  {device,-12}  {text}";

        printer.Head([printer.PeriodInWords, Line(RecallPrinter.TimeHeading, "KIND", "DEVICE", "WHAT")], csv => csv.EntryHeader);
        await foreach (var entry in entries)
        {
            var capture = entry.Capture is { } number ? Invariant($" [capture {number}]") : "";
            printer.Print(
                () => Line(printer.Time(entry.Time), Values.Format(entry.Kind), entry.Device, entry.Text + capture),
                csv => csv.Of(entry),
                json => HistoryLines.WriteEntry(json, entry));
        }
    }

    private static void PrintAvailability(RecallPrinter printer, IReadOnlyList<DeviceAvailability> all, string? name)
    {
        // Rounded down, so that 100% means no outage at all.
        static string[] Row(DeviceAvailability one) =>
        [
            one.Device, one.Share is { } share ? Invariant($"{Math.Floor(share * 10_000) / 100:0.00}%") : "-",
            HistoryLines.Length(one.Online), HistoryLines.Length(one.Down), HistoryLines.Length(one.Unknown),
            Values.Format(one.Outages.Count),
            one.Outages.Count == 0 ? "-" : HistoryLines.Length(one.Outages.Max(outage => outage.Until - outage.From)),
        ];

        var devices = all.Where(one => name is null || one.Device == name).ToList();
        if (name is not null && devices.Count == 0 && all.Count > 0)
        {
            throw MultidropException.Invalid(
                $"That period has no device '{name}'. {Values.Suggest(name, all.Select(one => one.Device))}");
        }

        var lines = PlainText.Table(
            [["DEVICE", "AVAILABLE", "ONLINE", "DOWN", "UNKNOWN", "OUTAGES", "LONGEST"], .. devices.Select(Row)]).ToList();
        printer.Head([printer.PeriodInWords, lines[0]], csv => csv.AvailabilityHeader);
        foreach (var (device, line) in devices.Zip(lines.Skip(1)))
            printer.Print(() => line, csv => csv.Of(device), json => HistoryLines.WriteAvailability(json, device));
    }

    /// <summary>Captures that follow each other in a file are its sections.</summary>
    private static async Task<int> ExportAsync(Invocation call, PlantHistory history, JournalQuery query, string file)
    {
        List<long> numbers = call.Parsed.GetValue(Capture) is { } one
            ? [one]
            : await history.ReadJournalAsync(query, call.Stopping)
                .Where(entry => entry.Capture is not null).Select(entry => entry.Capture!.Value).Distinct()
                .ToListAsync(call.Stopping);
        List<byte[]> captures = [];
        foreach (var number in numbers)
        {
            if (await history.ReadCaptureAsync(number, call.Stopping) is { } capture)
                captures.Add(capture);
        }

        if (captures.Count == 0)
            throw MultidropException.Invalid("No such capture is kept. The journal shows each as [capture N].");
        Save(file, captures);
        call.Output.Result(
            new { File = file, Captures = captures.Count },
            [$"Saved {PlainText.Count(captures.Count, "capture")}. Read {file} with Wireshark, or with: multidrop sniff {file}"]);
        return ExitStatus.Done;
    }

    /// <summary>A slip of the finger must not cost the plant file, or the history itself.</summary>
    private static void Save(string file, List<byte[]> captures)
    {
        const int MarkLength = 4;
        try
        {
            using var stream = new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite);
            if (stream is { CanSeek: true, Length: > 0 })
            {
                var head = new byte[MarkLength];
                stream.ReadAtLeast(head, MarkLength, throwOnEndOfStream: false);
                if (!captures[0].AsSpan().StartsWith(head))
                    throw MultidropException.Invalid($"'{file}' exists and is no capture. Name another file.");
                stream.SetLength(0);
            }

            captures.ForEach(capture => stream.Write(capture));
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw MultidropException.Invalid($"The capture '{file}' cannot be written. {cause.Message}");
        }
    }
}
