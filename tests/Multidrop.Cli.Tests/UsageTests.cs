namespace Multidrop.Cli.Tests;

public sealed class UsageTests
{
    // Each is refused before a port is opened.
    private const string Device = "--driver modbus-rtu --endpoint no-such-port";

    [Theory]
    [InlineData("", "Name a command")]
    [InlineData("raed", "Did you mean 'read'?")]
    [InlineData("run", "See 'multidrop run --help'")]
    [InlineData("run no-such.hocon", "does not exist")]
    [InlineData("demo --for 10", "--for: '10' is not a time")]
    [InlineData("demo --for 100d", "49 days")]
    [InlineData("demo --fault nose", "Did you mean 'noise'?")]
    [InlineData("demo --fault noise=2", "from 0 to 1")]
    [InlineData("demo --fault dead@mixr", "Did you mean 'mixer'?")]
    [InlineData("read hr:0", "Name the device")]
    [InlineData("read hr:0 --driver modbus-rtu", "--endpoint")]
    [InlineData("read hr:0 --driver modbus-rut --endpoint x", "Did you mean 'modbus-rtu'?")]
    [InlineData("read hr:0 --driver modbus-rtu --set endpoint=", "is empty")]
    [InlineData($"read {Device} hr:0 --sation 3", "Did you mean '--station'?")]
    [InlineData($"read {Device} hr:0 --station 1 --station 2", "one device")]
    [InlineData($"read {Device} hr:0 --station -1", "--station: '-1'")]
    [InlineData($"read {Device} hr:0 --baud fast", "--baud: ")]
    [InlineData($"read {Device} hr:0 --set tiemout=1s", "Did you mean 'timeout'?")]
    [InlineData($"read {Device} hr:0 --set echo", "KEY=VALUE")]
    [InlineData($"read {Device} hr:0 hr:70000", "70000")]
    [InlineData($"write {Device} hr:0", "ADDRESS=VALUE")]
    [InlineData($"call {Device} read", "a command of its own")]
    [InlineData($"call {Device} read-coil", "Did you mean 'read-coils'?")]
    [InlineData("call --driver logoprint --endpoint no-such-port print", "needs text=TEXT")]
    [InlineData("call --driver logoprint --endpoint no-such-port print text=a text=b", "twice")]
    public async Task AWrongCallExitsWith2AndOneLineThatSaysWhy(string line, string expected)
    {
        var args = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);

        var (plain, json) = (await ToolRun.RunAsync(args), await ToolRun.RunAsync([.. args, "--json"]));

        Assert.Equal((2, ""), (plain.Status, plain.Output));
        Assert.Contains(expected, Assert.Single(plain.Errors.TrimEnd().Split('\n')));
        Assert.Equal((2, ""), (json.Status, json.Errors));
        var error = Assert.Single(json.Json);
        Assert.Equal(("error", "invalid"), (error.Field("kind"), error.Field("error")));
        Assert.Contains(expected, error.Field("message"));
    }

    [Fact]
    public async Task HelpNamesEveryCommand()
    {
        var run = await ToolRun.RunAsync("--help");

        Assert.Equal(0, run.Status);
        Assert.All(
            ["demo", "run", "check", "read", "write", "call", "simulate"], name => Assert.Contains($"\n  {name}", run.Output));
    }

    [Fact]
    public async Task OptionsMayStandBeforeBetweenAndAfterTheArguments()
    {
        await using var bench = await Bench.StartAsync();

        var run = await ToolRun.RunAsync(["--json", "read", "hr:1", .. bench.Flags, "hr:2", "--station", "1", "hr:3"]);

        Assert.Equal(["hr:1", "hr:2", "hr:3"], run.Json.Select(line => line.Field("tag")));
    }

    [Fact]
    public async Task AFullDiskIsAFailureButAReaderThatHasLeftIsNot()
    {
        string[] list = ["call", "--driver", "logoprint"];

        var full = await new ToolRun(terminal => terminal with { Out = new Broken(new IOException("No space left")) }, list)
            .EndAsync();
        var left = await new ToolRun(terminal => terminal with { Out = new Broken(new EndOfStreamException()) }, list).EndAsync();

        Assert.Equal(1, full.Status);
        Assert.Contains("No space left", full.Errors);
        Assert.Equal((0, ""), (left.Status, left.Errors));
    }

    private sealed class Broken(IOException failure) : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw failure;
    }
}
