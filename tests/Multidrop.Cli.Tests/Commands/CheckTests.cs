using System.Text;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Commands;

public sealed class CheckTests
{
    public static TheoryData<string> Examples =>
    [
        .. Directory.GetFiles(Repository.PathOf("hocon"), "*.hocon", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Repository.Root, file)),
    ];

    [Theory]
    [MemberData(nameof(Examples))]
    public async Task EveryExampleIsValidAndFitsItsLines(string file)
    {
        var run = await ToolRun.RunAsync("check", Repository.PathOf(file));

        Assert.Equal((0, ""), (run.Status, run.Errors));
        Assert.DoesNotContain("overloaded", run.Output);
    }

    // Ten registers are 8 + 25 bytes and two silences of 3.5 characters: 40 characters of 11 bits, or 45.8 ms at 9600 baud.
    [Theory]
    [InlineData("1s", "4.6", 0)]
    [InlineData("40ms", "114.6", 1)]
    public async Task ItShowsThePlannedReadsAndTheLoadAndWarnsAbove100Percent(string every, string load, int warnings)
    {
        await using var bench = await Bench.StartAsync();
        var plant = bench.Save("line.hocon", $$"""
            multidrop.links.line { endpoint = COM9, format = 8E1, every = {{every}}
              devices.d { driver = modbus-rtu, tags { a = "hr:0[4]", b = "hr:4[6]" } } }
            """);

        var (plain, json) = (await ToolRun.RunAsync("check", plant), await ToolRun.RunAsync("check", plant, "--json"));

        Assert.Equal((0, 0), (plain.Status, json.Status));
        Assert.Contains($"load {load}%", plain.Lines[0]);
        Assert.Contains(plain.Lines, line => line.Contains("hr:0[10]") && line.EndsWith("a, b", StringComparison.Ordinal));
        Assert.Equal(warnings, plain.Lines.Count(line => line.StartsWith("warning:", StringComparison.Ordinal)));
        var result = Assert.Single(json.Json).GetProperty("value");
        Assert.Equal(load, result.GetProperty("links")[0].Field("load-percent"));
        Assert.Equal(warnings, result.GetProperty("warnings").GetArrayLength());
    }

    [Fact]
    public async Task TheLineBehindADeviceServerHasTheDriversUsualFormat()
    {
        await using var bench = await Bench.StartAsync();
        var plant = bench.Save("line.hocon", """
            multidrop.links.line { endpoint = "tcp://192.0.2.1:4001", baud = 19200, devices.panel.driver = omron-nt }
            """);

        Assert.Contains("19200 baud 8N2", (await ToolRun.RunAsync("check", plant)).Lines[0]);
    }

    [Fact]
    public async Task EachMistakeGetsAnErrorLineWithItsPlace()
    {
        await using var bench = await Bench.StartAsync();
        var plant = bench.SavePlant("staton = 3\ntags.a = \"hr:x\"\ntags-file = gone.csv");
        string[][] commands = [["check", plant], ["run", plant], ["simulate", plant], ["read", "--plant", plant, "hr:0"]];

        foreach (var command in commands)
        {
            var run = await ToolRun.RunAsync([.. command, "--json"]);

            Assert.Equal(2, run.Status);
            Assert.All(run.Json, line => Assert.Equal("invalid", line.Field("error")));
            Assert.Equal(
                ["10", "8", "9"], run.Json.Select(line => line.Field("place").Split(':')[^2]).Order(StringComparer.Ordinal));
        }
    }

    [Fact]
    public async Task ItsJsonIsTheSameHoweverAndWhereverThePlantWasSaved()
    {
        await using var bench = await Bench.StartAsync();
        var original = Repository.PathOf("hocon/plant.hocon");
        File.WriteAllText(bench.PathOf("other.hocon"), File.ReadAllText(original).ReplaceLineEndings("\r\n"), Encoding.Unicode);
        var german = File.ReadAllText(Repository.PathOf("hocon/recorder.csv")).Replace(',', ';').Replace('.', ',')
            .Replace("input", " INPUT");
        File.WriteAllText(bench.PathOf("recorder.csv"), german, Encoding.Latin1);

        var first = await ToolRun.RunAsync("check", original, "--json");
        var second = await ToolRun.RunAsync("check", bench.PathOf("other.hocon"), "--json");

        Assert.Contains("""{"name":"pressure","address":"input4","every":"2s","scale":0.01,"offset":-1,""", first.Output);
        Assert.Equal(first.Output, second.Output);
    }
}
