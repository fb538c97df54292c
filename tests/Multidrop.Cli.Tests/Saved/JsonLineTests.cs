using System.Text.Json;
using Multidrop.Testing;
using Multidrop.Transports;
using static Multidrop.Cli.Tests.Inspect.Workshop;

namespace Multidrop.Cli.Tests.Saved;

/// <summary>
/// What scripts rely on. json-lines.txt has the exit status of each scene below, and every field that a release printed in it,
/// with its type. Lines are added to it and never taken out.
/// </summary>
public sealed class JsonLineTests
{
    private static readonly string Shipped = Repository.PathOf("tests/Multidrop.Cli.Tests/Saved/json-lines.txt");
    private static readonly string Saved = Repository.PathOf("tests/Multidrop.Cli.Tests/Saved/1");

    [Theory]
    [InlineData("read", "modbus-tcp", "read hr:0 hr:1[2] hr:4:f32 coil:3 hr:8:text(4)")]
    [InlineData("read-refused", "logoprint", "read hr:0xF000")]
    [InlineData("read-wrong", "modbus-tcp", "read nothing")]
    [InlineData("write", "modbus-tcp", "write hr:10=1,2,3")]
    [InlineData("write-refused", "logoprint", "write hr:0xF000=1")]
    [InlineData("call-list", "logoprint", "call")]
    [InlineData("call", "logoprint", "call print text=Batch")]
    [InlineData("scan", "modbus-rtu", "scan --station 1")]
    [InlineData("wrong-flag", "modbus-tcp", "read hr:0 --loudly")]
    public async Task ACommandForOneDeviceKeepsItsFields(string scene, string driver, string command)
    {
        await using var bench = await Bench.StartAsync(driver);
        var words = command.Split(' ');

        AssertKept(scene, await bench.RunAsync(words[0], [.. words[1..], "--json"]));
    }

    [Theory]
    [InlineData("check", "check", "plant.hocon")]
    [InlineData("check-wrong", "check", "extra.txt")]
    [InlineData("sniff-capture", "sniff", "demo.pcapng")]
    public async Task ACommandForAFileKeepsItsFields(string scene, string command, string file) =>
        AssertKept(scene, await ToolRun.RunAsync(command, Path.Combine(Saved, file), "--json"));

    [Theory]
    [InlineData("history-tags", "history")]
    [InlineData("history", "history oven/*")]
    [InlineData("history-every", "history oven/temperature --every 1min")]
    [InlineData("journal", "journal")]
    [InlineData("journal-availability", "journal --availability")]
    public async Task ACommandForAHistoryKeepsItsFields(string scene, string command)
    {
        await using var bench = await Bench.StartAsync();
        var (words, file) = (command.Split(' '), bench.PathOf("history.db"));
        File.Copy(Repository.PathOf("tests/Multidrop.History.Tests/Saved/1.db"), file);

        AssertKept(scene, await ToolRun.RunAsync([words[0], file, .. words[1..], "--json"]));
    }

    [Theory]
    [InlineData("decode", "01 03 00 31 00 02 95 C4")]
    [InlineData("decode-ambiguous", "01 06 00 01 00 05 18 09")]
    [InlineData("decode-damaged", "01 03 00 31 00 02 95 C5")]
    public async Task DecodeKeepsItsFields(string scene, string frame) =>
        AssertKept(scene, await ToolRun.RunAsync("decode", frame, "--json"));

    [Fact]
    public async Task RunKeepsItsFields()
    {
        await using var bench = await Bench.StartAsync("logoprint");
        var plant = bench.SavePlant(
            """reset-check = 20ms, tags { oven { address = input1, unit = K }, missing = "hr:0xF000" }""",
            $$"""gone { endpoint = "{{bench.PathOf("tty")}}", devices.x.driver = modbus-rtu }""");
        await using var run = new ToolRun("run", plant, "--json");

        await run.LineAsync("\"oven\"", "\"good\"");
        await run.LineAsync("\"missing\"", "\"refused\"");
        await run.LineAsync("\"state\":\"link-down\"");
        await using (new Timer(_ => bench.Recorder.Restart(), null, 0, 200))
            await run.LineAsync("\"reset\"");
        await run.DisposeAsync();

        AssertKept("run", run);
    }

    [Fact]
    public async Task SimulateKeepsItsFields()
    {
        await using var run = new ToolRun("simulate", "--driver", "modbus-tcp", "--json");
        var endpoint = JsonElement.Parse(await run.LineAsync("\"endpoint\"")).Field("endpoint");

        await ToolRun.RunAsync("write", "--driver", "modbus-tcp", "--endpoint", endpoint, "--timeout", "30s", "hr:10=1,2");
        await run.LineAsync("\"written\"");
        await run.DisposeAsync();

        AssertKept("simulate", run);
    }

    [LinuxFact]
    public async Task SniffKeepsItsFields()
    {
        using var line = PseudoTerminal.Open();
        await using var run = new ToolRun("sniff", "--driver", "modbus-rtu", "--endpoint", line.Path, "--json");
        await run.LogAsync("Listening");

        line.Write([.. Rtu("05 03 02 00 01"), 0xFF, .. Rtu("00 06 00 01 00 05"), .. Rtu("02 03 00 01 00 01")]);
        await run.LineAsync("\"kind\":\"unanswered\"");
        line.Write(Rtu("02 03 02 00 07"));
        await run.LineAsync("\"late\":true");
        await run.DisposeAsync();

        AssertKept("sniff", run);
    }

    private static void AssertKept(string scene, ToolRun run)
    {
        var printed = run.Json.SelectMany(line => FieldsOf(line, $"{scene} {line.Field("kind")} "))
            .Append($"{scene} exit {run.Status}");
        if (Environment.GetEnvironmentVariable(ReferenceTests.Rewrite) == "1")
            File.WriteAllLines(Shipped, [.. File.ReadAllLines(Shipped).Union(printed).Order(StringComparer.Ordinal)]);

        var promised = File.ReadAllLines(Shipped).Where(field => field.Split(' ')[0] == scene).ToList();
        Assert.NotEmpty(promised);
        Assert.Empty(promised.Except(printed));
    }

    private static IEnumerable<string> FieldsOf(JsonElement value, string path) => value.ValueKind switch
    {
        JsonValueKind.Object => value.EnumerateObject().SelectMany(field => FieldsOf(field.Value, $"{path}.{field.Name}")),
        JsonValueKind.Array => value.EnumerateArray().SelectMany(item => FieldsOf(item, $"{path}[]")).Append($"{path} array"),
        JsonValueKind.True or JsonValueKind.False => [$"{path} boolean"],
        var kind => [$"{path} {Words.Of(kind)}"],
    };
}
