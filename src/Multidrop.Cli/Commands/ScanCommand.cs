using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using Microsoft.Extensions.Logging;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Printing;
using Multidrop.Drivers;
using Multidrop.Inspection;
using static System.FormattableString;
using static Multidrop.Cli.Flags.DeviceFlags;

namespace Multidrop.Cli.Commands;

internal static class ScanCommand
{
    private const int MostDoubtsTold = 8;

    public static Command Create() => Work.Command(
        "scan",
        "Find the stations on a line, and print a plant file. --station, --baud and --format take lists, " +
        "as in 1-32 or 9600,19200; --baud and --format also take 'all'.",
        [DeviceFlags.Driver, DeviceFlags.Endpoint, Station, Baud, Format, DeviceFlags.Timeout, Retries, Set],
        RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        call.UsualLogLevel = LogLevel.None;
        if (!Settings(call.Parsed).ContainsKey("driver"))
        {
            throw MultidropException.Invalid(
                "Name the protocol and the line, as in --driver modbus-rtu --endpoint /dev/ttyUSB0.");
        }

        var rounds = new ScanPlan(call.Toolbox.Drivers)
            .Rounds(Target.From(call, StationUse.Many).Links[0], Stations(call.Parsed));
        await using var scanner = new Scanner(call.Toolbox.Drivers, call.Loggers);
        var scan = new Scan(rounds, scanner);
        var wasStopped = !await ProgressBar.ShowAsync(call, "scanning", progress => scan.RunAsync(progress, call.Stopping));
        if (scan.Found.Count == 0)
        {
            var kind = scan.Telling?.Kind == ErrorKind.BadFrame ? ErrorKind.BadFrame : ErrorKind.Timeout;
            var when = wasStopped ? " before the scan was stopped" : "";
            throw new MultidropException(kind, $"No station answered{when}. {scan.Telling?.Reason}".Trim());
        }

        List<string> plant = [.. Notes(scan, wasStopped).Select(note => $"# {note}"), .. PlantFile(scan)];
        var line = scan.Round.Line;
        call.Output.Result(
            new
            {
                line.Endpoint,
                line.Baud,
                Format = line.Baud is null ? null : line.Format.ToString(),
                Stations = scan.Found.Select(
                    knock => new { knock.Station, TookMs = Math.Round(knock.Took.TotalMilliseconds, 1), knock.Identification }),
                Doubtful = scan.Doubtful.Select(knock => new { knock.Station, Message = knock.Failure?.Reason }),
                Complete = !wasStopped,
                Plant = string.Concat(plant.Select(text => text + "\n")),
            },
            plant);
        return scan.LinkLost is { } lost ? throw lost : ExitStatus.Done;
    }

    private static IEnumerable<string> Notes(Scan scan, bool wasStopped)
    {
        yield return $"The scan found {PlainText.Count(scan.Found.Count, "station")}. Rename the devices, and add their tags.";
        if (wasStopped)
            yield return "The scan was stopped before its end, so there may be more.";
        if (scan.AnswersToAnyNumber)
            yield return "Every station number was answered, so this is taken for one device that does not look at it.";
        foreach (var knock in scan.Doubtful.Take(MostDoubtsTold))
            yield return Invariant($"Station {knock.Station} gave a sign of life, but no good reply. {knock.Failure?.Reason}");
    }

    private static IEnumerable<string> PlantFile(Scan scan)
    {
        // The scan's own haste is no setting for a plant.
        var (link, line) = (scan.Round.Link, scan.Round.Line);
        var settings = link.Values.RemoveRange(["timeout", "retries", "baud", "format"])
            .OrderBy(pair => pair.Key, StringComparer.Ordinal);
        string[] rate = line.Baud is { } baud ? [Invariant($"baud = {baud}"), $"format = {line.Format}"] : [];
        string[] timeout = scan.NeededTimeout is { } needed ? [Invariant($"timeout = {Math.Ceiling(needed.TotalSeconds)}s")] : [];
        var devices = scan.Found.SelectMany(knock => Block(
            knock.Station is { } number ? Invariant($"station{number}") : "device",
            [
                Invariant($"# It answered in {knock.Took.TotalMilliseconds:F0} ms."),
                .. knock.Identification?.Select(pair => Values.Printable($"# {pair.Key}: {pair.Value}")) ?? [],
                $"driver = {link.Devices[0].Driver}",
                .. knock.Station is { } station ? (string[])[Invariant($"station = {station}")] : [],
                "tags { }",
            ]));
        return Block("multidrop.links", Block("line1",
        [
            $"endpoint = {Quoted(line.Endpoint)}", .. rate, .. timeout,
            .. settings.Select(pair => $"{pair.Key} = {Quoted(pair.Value)}"), .. Block("devices", devices),
        ]));
    }

    private static IEnumerable<string> Block(string name, IEnumerable<string> lines) => [$"{name} {{", .. lines.Indented(), "}"];

    private static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
}
