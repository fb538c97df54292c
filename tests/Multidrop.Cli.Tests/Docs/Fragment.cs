using System.Text.RegularExpressions;
using Multidrop.Configuration;
using Multidrop.Drivers;

namespace Multidrop.Cli.Tests.Docs;

/// <summary>Makes a whole plant of a <c>hocon</c> block, by adding the least that is missing around and in it.</summary>
internal static partial class Fragment
{
    public static void Save(Block block, string path)
    {
        File.WriteAllText(path, Wrapped(block));
        var links = PlantFile.Read(path).Links;
        if (links.Count == 0)
            links = [new("line", "")];
        foreach (var link in links.Where(link => link.Devices.Count == 0))
        {
            var endpoint = link.Endpoint.Length > 0 ? link.Endpoint : "tcp://192.0.2.1:502";
            var driver = KnownDrivers.All.First(driver => driver.Carriers.Contains(Endpoint.Parse(endpoint).Carrier));
            File.AppendAllLines(path,
            [
                "",
                link.Endpoint.Length > 0 ? "" : $"multidrop.links.\"{link.Name}\".endpoint = \"{endpoint}\"",
                $"multidrop.links.\"{link.Name}\".devices.\"{link.Name}-device\".driver = {driver.Name}",
            ]);
        }

        var devices = links.SelectMany(link => link.Devices).ToList();
        var absent = devices.SelectMany(device => device.Values.Values).Select(value => TagReference().Match(value))
            .Where(tag => tag.Success && !devices.Exists(device => device.Name == tag.Groups["device"].Value));
        foreach (var tags in absent.GroupBy(tag => tag.Groups["device"].Value, tag => tag.Groups["tag"].Value))
        {
            File.AppendAllLines(path,
            [
                $"multidrop.links.{tags.Key}-net {{ endpoint = \"tcp://192.0.2.2:502\"",
                $"devices.{tags.Key} {{ driver = modbus-tcp",
                .. tags.Distinct().Select((tag, i) => $"tags.{tag} = \"hr:{i}\""),
                "} }",
            ]);
        }
    }

    private static string Wrapped(Block block)
    {
        var text = LeftOut().Replace(block.Text, "{ }");
        if (block.Marks["device"].FirstOrDefault() is { } settings)
            text = $"device {{ {settings}\n{text}}}\n";
        if (Whole().IsMatch(text))
            return text;
        if (!text.Contains("endpoint", StringComparison.Ordinal))
        {
            var devices = text.StartsWith("devices", StringComparison.Ordinal) ? text
                : Setting().IsMatch(text) ? $"devices.device {{ {text}}}\n"
                : $"devices {{ {text}}}\n";
            text = $"endpoint = \"{UsualEndpoint(DriverName().Match(text).Groups["name"].Value)}\", {devices}";
        }

        return Setting().IsMatch(text) ? $"multidrop.links.line {{ {text}}}\n" : $"multidrop.links {{ {text}}}\n";
    }

    private static string UsualEndpoint(string driver) => driver.Length == 0
        ? throw new FormatException("It names no endpoint and no driver. Say whose settings these are with the mark 'device'.")
        : KnownDrivers.Find(driver).Carriers[0] switch
        {
            Carrier.Serial => "/dev/ttyUSB0",
            Carrier.Can => "socketcan:can0",
            Carrier.Udp => "udp://192.0.2.1:5000",
            Carrier.Image => "image:words",
            _ => "tcp://192.0.2.1:5000",
        };

    [GeneratedRegex(@"\{ *(\.\.\.|…) *\}")]
    private static partial Regex LeftOut();

    [GeneratedRegex(@"^ *multidrop[ .{]", RegexOptions.Multiline)]
    private static partial Regex Whole();

    // The block starts with a setting, and not with a name and its brace.
    [GeneratedRegex(@"\A(\s*#.*\n)*\s*[\w-]+ *= *[^\s${]")]
    private static partial Regex Setting();

    [GeneratedRegex(@"^(?<device>[a-z][\w-]*)/(?<tag>[\w-]+)")]
    private static partial Regex TagReference();

    [GeneratedRegex(@"driver *= *""?(?<name>[\w-]+)")]
    private static partial Regex DriverName();
}
