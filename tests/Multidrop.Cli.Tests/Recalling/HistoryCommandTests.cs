using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Recalling;

/// <summary>The commands on the saved history of format version 1, which begins at 08:00 UTC.</summary>
public sealed class HistoryCommandTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("multidrop-");

    public HistoryCommandTests()
    {
        File.Copy(Repository.PathOf("tests/Multidrop.History.Tests/Saved/1.db"), PathOf("night.db"));

        // Whoever asks need not have the plant's secrets.
        File.WriteAllText(PathOf("plant.hocon"), """
            multidrop.history.path = night.db
            multidrop.http.tokens.scada.secret = ${MULTIDROP_UNSET_SECRET}
            multidrop.links.bus { endpoint = COM1, devices.oven.driver = modbus-rtu }
            """);
    }

    [Fact]
    public async Task ATableStatesItsZone()
    {
        var run = await RunAsync("history oven/temperature --zone Europe/Berlin --from 2026-01-05T09:00:02.5 --to 09:00:03.5");

        Assert.Equal(
            "From 2026-01-05 09:00:02.500 +01:00 to 2026-01-05 09:00:03.500 +01:00, in the zone Europe/Berlin", run.Lines[0]);
        Assert.Matches(@"^2026-01-05 09:00:02\.\d+ \+01:00  oven/temperature  240 °C$", run.Lines[2]);
        Assert.EndsWith("200 °C", run.Lines[3], StringComparison.Ordinal);
        Assert.Equal(4, run.Lines.Length);
    }

    [Fact]
    public async Task JsonLinesAreThoseOfRunWithGapsBetweenThem()
    {
        var run = await RunAsync("history oven/u64 oven/arr* --json --to 2026-01-05T08:00:40Z");

        Assert.Equal(
            ["0", "18446744073709551615", "killed", "0", "18446744073709551615", "[0,0]", "[-1,2]", "killed", "[0,0]", "[-1,2]"],
            run.Json.Select(line => line.Field(line.Field("kind") == "gap" ? "cause" : "value")));
    }

    [Fact]
    public async Task EveryLeavesOutWhatLiesInAGap()
    {
        var run = await RunAsync(
            "history oven/temperature --json --every 10s --from 2026-01-05T08:00Z --to 2026-01-05T08:00:40Z");

        Assert.Equal(
            ["08:00:00 240", "08:00:10 200", "gap", "08:00:30 240"],
            run.Json.Select(line => line.Field("kind") == "gap" ? "gap" : $"{line.Field("time")[11..19]} {line.Field("max")}"));
    }

    [Theory]
    [InlineData("oven/text --csv", "+00:00,oven,text,\"'=A1;x\",,,good,")]
    [InlineData("oven/i16 --csv", "+00:00,oven,i16,-2,,,good,")]
    [InlineData("oven/array --csv", "+00:00,oven,array,[-1 2],,,good,")]
    [InlineData("oven/temperature --decimal-comma", "+00:00;oven;temperature;21,5;°C;;good;")]
    public async Task CsvKeepsNumbersAsNumbersAndTextAsText(string words, string end) => Assert.Contains(
        (await RunAsync($"history {words} --zone UTC")).Lines, line => line.EndsWith(end, StringComparison.Ordinal));

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("  @SUM(A1)", "  '@SUM(A1)")]
    [InlineData("x;-1+1,\"+2", "\"x;'-1+1,\"\"'+2\"")]
    [InlineData("\t=1\r\n=2", @"\u0009=1\u000D\u000A=2")]
    [InlineData("meter-1", "meter-1")]
    public void NoTextCanBecomeAFormula(string text, string cell) => Assert.Equal(
        $"d,t,a,,{cell}",
            new Serving.HistoryCsv(TimeZoneInfo.Utc, hasDecimalComma: false).Of(new RecordedTag("d", "t", "a", "", text)));

    [Fact]
    public async Task TheJournalIsFilteredAndAvailabilityReported()
    {
        var journal = await RunAsync("journal --json --device oven --kind command,gap");
        var availability = await RunAsync("journal --availability");

        Assert.Equal(["command", "gap"], journal.Json.Select(line => line.Field("kind")));
        Assert.Equal(("anna", "http", "done"),
            (journal.Json[0].Field("caller"), journal.Json[0].Field("via"), journal.Json[0].Field("outcome")));
        Assert.Matches(@"^oven +100\.00% .* 0 +-$", availability.Lines[2]);
        Assert.Matches(@"^drive +\d\d\.\d\d% .* 1 +[\d.]+s$", availability.Lines[3]);
    }

    [Fact]
    public async Task AFailuresBytesAreExportedForSniff()
    {
        Assert.Contains("[capture 1]", (await RunAsync("journal --device drive")).Output, StringComparison.Ordinal);

        await RunAsync($"journal --capture 1 --export {PathOf("one.pcapng")}");

        // An export of several is as many sections.
        await File.AppendAllBytesAsync(PathOf("one.pcapng"), await File.ReadAllBytesAsync(PathOf("one.pcapng")));
        var sniff = await ToolRun.RunAsync("sniff", PathOf("one.pcapng"), "--json");
        Assert.Equal(0, sniff.Status);
        Assert.Contains(sniff.Json, line => line.Field("kind") == "unanswered");
        Assert.Contains("08 03 02 00 00", sniff.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("history oven/temperatur", "Did you mean 'oven/temperature'?")]
    [InlineData("history oven/flag --from 01.02.2026", "is not a time")]
    [InlineData("history oven/flag --zone Mars/Olympus", "no time zone")]
    [InlineData("history oven/text --every 1min", "has no mean")]
    [InlineData("journal --device ovn", "Did you mean 'oven'?")]
    [InlineData("journal --capture 1", "--export")]
    [InlineData("journal --export PLANT", "exists and is no capture")]
    [InlineData("journal --export x.pcapng --from -1s", "No such capture")]
    public async Task AWrongQuestionPrintsNothingAndSaysWhy(string words, string why)
    {
        var run = await RunAsync(words.Replace("PLANT", PathOf("plant.hocon"), StringComparison.Ordinal), status: 2);

        Assert.Equal("", run.Output);
        Assert.Contains(why, run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task TheFileItselfCanBeNamedAndItsTagsListed()
    {
        File.Move(PathOf("night.db"), PathOf("copy"));

        Assert.Contains("oven/array        hr:25:i16[2]   i16[2]", (await ToolRun.RunAsync("history", PathOf("copy"))).Lines);
    }

    public void Dispose() => folder.Delete(recursive: true);

    private string PathOf(string name) => Path.Combine(folder.FullName, name);

    private async Task<ToolRun> RunAsync(string line, int status = 0)
    {
        var words = line.Split(' ');
        var run = await ToolRun.RunAsync([words[0], PathOf("plant.hocon"), .. words[1..]]);
        Assert.True(run.Status == status, run.Errors + run.Output);
        return run;
    }
}
