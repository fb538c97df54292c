using System.Text.Json;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Saved;

/// <summary>
/// Files as users saved them with a release, in a folder named after it. They are never edited or removed: if one of these tests
/// fails, so will somebody's plant after an update.
/// </summary>
public sealed class SavedFileTests
{
    [Fact]
    public async Task APlantOfRelease1OpensWholeWithItsIncludeAndItsTagLists()
    {
        var run = await ToolRun.RunAsync("check", "--json", PathOf("1/plant.hocon"));

        Assert.True(run.Status == 0, run.Output);
        var links = Assert.Single(run.Json).GetProperty("value").GetProperty("links").EnumerateArray().ToList();
        Assert.Equal("19200 8E1", Fields(links[0], "baud", "format"));
        Assert.Equal(
            "300ms 2 4", Fields(links[0].GetProperty("devices")[0].GetProperty("settings"), "timeout", "retries", "max-gap"));
        Assert.Equal("""
            line1 \\.\COM10
              east modbus-rtu 1
                wärme ir:2 500ms 0.1 -1234.5 null °C
                door 00001 5s null null null null
              west modbus-rtu 2
                wärme ir:2 500ms 0.1 -1234.5 null °C
                door 00001 2s null null null null
                pressure 40050:i16 2s null null 2.5 null
              recorder logoprint 20
                oven input1 1s null null null null
                flow hr:0x33:f32:cdab 10s 0.1 -4 0.5 l/min
                tank.level hr:49:f32 1s null null null null
            press tcp://192.0.2.10:5000
              plc melsec 255
                steps m100[5] 250ms null null null null
                platen d100:f32 60s 1.5 2 0.25 °C
            packing /dev/ttyUSB1
              panel omron-nt 1
                screen screen 1s null null null null
            bus socketcan:can0
              display graf-syteco 5
            cams COM4
              cartoner deutschmann 0
                angle position 1s null null null null
            """.Split('\n'), links.SelectMany(Describe));
    }

    [Fact]
    public async Task ACaptureOfRelease1IsDecodedWholeWithEveryFamilysSettings()
    {
        var run = await ToolRun.RunAsync("sniff", "--json", PathOf("1/demo.pcapng"));

        Assert.Equal((0, ""), (run.Status, run.Errors));
        Assert.Equal("188 0", Fields(run.Json[^1].GetProperty("value"), "frames", "garbage-bytes"));
        Assert.All(run.Json[..^1], frame => Assert.NotEmpty(frame.Field("summary")));
        Assert.Equal(8, run.Json[..^1].DistinctBy(frame => frame.Field("link")).Count());
    }

    private static string PathOf(string name) => Repository.PathOf($"tests/Multidrop.Cli.Tests/Saved/{name}");

    private static IEnumerable<string> Describe(JsonElement link)
    {
        yield return Fields(link, "name", "endpoint");
        foreach (var device in link.GetProperty("devices").EnumerateArray())
        {
            yield return "  " + Fields(device, "name", "driver", "station");
            foreach (var tag in device.GetProperty("tags").EnumerateArray())
                yield return "    " + Fields(tag, "name", "address", "every", "scale", "offset", "deadband", "unit");
        }
    }

    private static string Fields(JsonElement owner, params string[] names) =>
        string.Join(' ', names.Select(name => owner.Field(name)));
}
