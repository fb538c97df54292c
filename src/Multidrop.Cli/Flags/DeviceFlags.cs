using System.CommandLine;
using Multidrop.Drivers;

namespace Multidrop.Cli.Flags;

/// <summary>DEVICE on the command line: a driver and an endpoint with their settings, or a device of a plant file.</summary>
internal static class DeviceFlags
{
    public const string StationKey = "station";

    public static readonly Option<string> Driver =
        Text("--driver", "D", $"One of {string.Join(", ", Toolbox.BuiltIn.Drivers.Select(driver => driver.Name))}.");

    public static readonly Option<string> Endpoint = Text(
        "--endpoint", "E",
        "A serial port, tcp://host:port, udp://host:port, tcp-listen://address:port, rfc2217://host:port, " +
        "slcan:PORT or socketcan:can0.");

    public static readonly Option<string[]> Station = new("--station")
    {
        HelpName = "N",
        Description = MeaningOf(StationKey),
    };

    public static readonly Option<string> Baud = Text("--baud", "B", MeaningOf("baud"));

    public static readonly Option<string> Format = Text("--format", "F", "Data bits, parity and stop bits, as in 8E1.");

    public static readonly Option<string> Timeout = Text("--timeout", "T", "How long a reply may take to begin, as in 500ms.");

    public static readonly Option<string> Retries = Text("--retries", "N", MeaningOf("retries"));

    public static readonly Option<string[]> Set = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Any link or device setting. May repeat.",
    };

    public static readonly Option<string> Plant = Text("--plant", "FILE", "Take the device from this plant file.");

    public static readonly Option<string> Device = Text("--device", "NAME", "The device's name in the plant file.");

    public static readonly IReadOnlyList<Option> All =
        [Driver, Endpoint, Station, Baud, Format, Timeout, Retries, Set, Plant, Device];

    /// <summary>
    /// Every setting that was given, driver and endpoint included, by its word. A setting's own flag wins over <c>--set</c>.
    /// </summary>
    public static Dictionary<string, Given> Settings(ParseResult parsed)
    {
        var given = new Dictionary<string, Given>();
        foreach (var (key, value) in (parsed.GetValue(Set) ?? []).Select(text => CommonFlags.Pair(text, "--set KEY=VALUE")))
            given[key] = new(value, $"--set {key}");
        foreach (var flag in (Option<string>[])[Driver, Endpoint, Baud, Format, Timeout, Retries])
        {
            if (parsed.GetValue(flag) is { } value)
                given[flag.Name[2..]] = new(value, flag.Name);
        }

        if (Stations(parsed) is [var station])
            given[StationKey] = new(Values.Format(station), Station.Name);
        return given;
    }

    /// <summary>
    /// The stations that were named. <c>--station</c> may repeat, and takes lists and ranges such as <c>1,5-9</c>.
    /// </summary>
    public static IReadOnlyList<int> Stations(ParseResult parsed)
    {
        static int Number(string text) => Values.ToInteger(text, 0, (int)ushort.MaxValue);

        static IEnumerable<int> Range(string text) => text.Split('-') switch
        {
            [{ Length: > 0 } first, var last] when Number(first) <= Number(last) =>
                Enumerable.Range(Number(first), Number(last) - Number(first) + 1),
            _ => [Number(text)],
        };

        try
        {
            return [.. (parsed.GetValue(Station) ?? []).SelectMany(text => text.Split(',')).SelectMany(Range).Distinct()];
        }
        catch (MultidropException error)
        {
            throw MultidropException.Invalid($"{Station.Name}: {error.Reason}");
        }
    }

    private static string MeaningOf(string name) =>
        Setting.OfLinks.Concat(Setting.OfDevices).First(setting => setting.Name == name).Meaning;

    private static Option<string> Text(string name, string hint, string description) =>
        new(name) { HelpName = hint, Description = description };
}

/// <summary>A setting's text, and the flag that gave it.</summary>
internal sealed record Given(string Value, string Flag);
