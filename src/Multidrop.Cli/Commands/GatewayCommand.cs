using System.CommandLine;
using Microsoft.Extensions.Logging;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Running;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Cli.Commands;

/// <summary>The Modbus server in front of one line, with a device for each unit number and no plant file.</summary>
internal static class GatewayCommand
{
    private const string UsualDriver = "modbus-rtu";

    private static readonly Option<string> Driver = new("--driver")
    {
        HelpName = "D",
        Description = $"What the line speaks: {UsualDriver} (the default), modbus-ascii, modbus-tcp or logoprint.",
    };

    private static readonly Option<string> Listen = new("--listen")
    {
        HelpName = "[ADDRESS:]PORT",
        Description = "Where clients connect. A port alone is on this machine only. Default: 1502.",
    };

    private static readonly Option<bool> Writes = CommonFlags.Switch(
        "--writes", "Pass writes on. Without it they get exception 1.");

    private static readonly Option<string[]> Peers = Addresses("--peer", "An address or network that may connect. Default: any.");

    private static readonly Option<string[]> Writers = Addresses("--writer", "One that may write. Default: every peer.");

    private static readonly Option<string> MaxAge = new("--max-age")
    {
        HelpName = "TIME",
        Description = "Answer a read from another client's reply that is no older than this, as in 500ms.",
    };

    public static Command Create() => Work.Command(
        "gateway", "Pass the requests of Modbus TCP clients through to a line, until stopped.",
        [
            DeviceFlags.Endpoint, Driver, DeviceFlags.Baud, DeviceFlags.Format, DeviceFlags.Station, DeviceFlags.Timeout,
            DeviceFlags.Retries, DeviceFlags.Set, Listen, Writes, Peers, Writers, MaxAge, CommonFlags.For,
            .. Instruments.PlantOptions,
        ],
        RunAsync);

    private static Option<string[]> Addresses(string name, string description) =>
        new(name) { HelpName = "ADDRESS[/PREFIX]", Description = $"{description} May repeat." };

    private static async Task<int> RunAsync(Invocation call)
    {
        call.UsualLogLevel = LogLevel.Warning;
        var server = new PlantBuilder().AddModbusServer().Extensions[0];
        var isForServer = DeviceFlags.Settings(call.Parsed).ToLookup(pair => server.Settings.Any(own => own.Name == pair.Key));
        var line = Line(call, isForServer[false].ToDictionary());
        var settings = ServerSettings(call.Parsed, isForServer[true], line);
        await using var instruments = new Instruments(call);
        await using var host = call.Toolbox.NewBuilder().AddLink(line).AddModbusServer(settings).Build(call.Loggers);
        await instruments.StartAsync(host.Plant);

        var updates = host.Plant.Updates(new());
        await host.StartAsync(call.Stopping);
        var status = host.Plant.Extensions.Single(extension => extension.Name == server.Name);
        if (status is not { State: not ExtensionState.Failed, Table.Title: var title })
            throw new MultidropException(ErrorKind.LinkDown, status.Reason ?? "The Modbus server has not started.");

        // The title ends in the port that was really taken.
        Announce(call, title.Split(' ')[^1], line, Values.ToBoolean(settings.GetValueOrDefault("writes", "off")));
        var printing = Task.Run(() => PrintWritesAsync(call, updates));
        call.StartCountdown();
        await Task.WhenAny(printing, call.UntilStoppedAsync());
        await call.Diagnostics.TakeLastMetricsAsync();
        await host.DisposeAsync();
        await call.FinishPrintingAsync(printing);
        return ExitStatus.Done;
    }

    private static LinkOptions Line(Invocation call, Dictionary<string, Given> given)
    {
        var driver = call.Toolbox.FindDriver(call.Parsed.GetValue(Driver) ?? UsualDriver);
        if (!OperationInfo.AllOf(driver).Any(operation => operation.Name == "pass-read"))
        {
            throw MultidropException.Invalid(
                $"The driver {driver.Name} does not speak Modbus. Map its tags under modbus-server in a plant file.");
        }

        if (!given.Remove("endpoint", out var endpoint) || endpoint.Value.Trim().Length == 0)
            throw MultidropException.Invalid("Say where the line is, as in --endpoint /dev/ttyUSB0.");
        given.Remove(DeviceFlags.StationKey);
        var places = given.ToDictionary(pair => pair.Key, pair => pair.Value.Flag);
        (places[""], places["endpoint"]) = ("the command line", endpoint.Flag);
        var ofDevice = new Dictionary<string, string> { [""] = places[""], [DeviceFlags.StationKey] = DeviceFlags.Station.Name };
        var devices = Stations(call.Parsed, driver)
            .Select(station => new DeviceOptions(
                Invariant($"unit-{station}"), driver.Name)
            { Station = station, Places = ofDevice });
        var line = new LinkOptions("line", endpoint.Value) { Places = places, Devices = [.. devices] };
        return given.Aggregate(line, (link, pair) => link.With(pair.Key, pair.Value.Value));
    }

    /// <summary>A driver that has no broadcast has no station 0.</summary>
    private static IEnumerable<int> Stations(ParseResult parsed, Driver driver) =>
        DeviceFlags.Stations(parsed) is { Count: > 0 } named
            ? named
            : Enumerable.Range(0, byte.MaxValue + 1)
                .Skip(driver.Settings.Any(setting => setting.Name == "broadcast-turnaround") ? 0 : 1);

    private static Dictionary<string, string> ServerSettings(
        ParseResult parsed, IEnumerable<KeyValuePair<string, Given>> given, LinkOptions line)
    {
        static string? List(string[]? items) => items is { Length: > 0 } ? string.Join(',', items) : null;

        var settings = given.ToDictionary(pair => pair.Key, pair => pair.Value.Value);
        (string Key, string? Value)[] flags =
        [
            ("listen", parsed.GetValue(Listen)), ("writes", parsed.GetValue(Writes) ? "on" : null),
            ("peers", List(parsed.GetValue(Peers))), ("writers", List(parsed.GetValue(Writers))),
            ("max-age", parsed.GetValue(MaxAge)),
            .. line.Devices.Select(device => (Invariant($"units.{device.Station}.device"), device.Name)),
        ];
        foreach (var (key, value) in flags)
        {
            if (value is not null)
                settings[key] = value;
        }

        return settings.ContainsKey("writers") && !settings.ContainsKey("writes")
            ? throw MultidropException.Invalid("Writers are named, but writes are off. Add --writes.")
            : settings;
    }

    private static void Announce(Invocation call, string listen, LinkOptions line, bool takesWrites)
    {
        List<string> lines = [$"Passing Modbus TCP from {listen} through to {line.Endpoint}."];
        if (listen.StartsWith("127.", StringComparison.Ordinal) || listen.StartsWith("[::1]", StringComparison.Ordinal))
            lines.Add($"Only this machine can connect. For others too: --listen 0.0.0.0:{listen.Split(':')[^1]}");
        if (!takesWrites)
            lines.Add("Writes are refused. To pass them on: --writes");
        call.Output.Result(new { Listen = listen, line.Endpoint, Writes = takesWrites }, lines);
    }

    /// <summary>There is no history here, so this is the record.</summary>
    private static async Task PrintWritesAsync(Invocation call, IAsyncEnumerable<Update> updates)
    {
        await foreach (var update in updates)
        {
            if (update is not CommandRecord { Command: OperationCommand write } record)
                continue;
            var outcome = record.Error is { } error ? Values.Format(error.Kind) : "done";
            var request = string.Join(' ', write.Arguments.Select(pair => $"{pair.Key}={pair.Value}"));
            call.Output.Result(
                new { record.Time, Peer = write.Caller.Name, record.Device, write.Arguments, Outcome = outcome },
                [$"{PlainData.Spell(record.Time)} {write.Caller.Name} to {record.Device} {request}: {outcome}"]);
        }
    }
}
