using System.Runtime.InteropServices;
using Multidrop.Modbus;
using Multidrop.Simulation;

namespace Multidrop.Cli.Tests.Commands;

public sealed class WriteTests
{
    [Theory]
    [InlineData("hr:10=0x10", "hr:10", "16")]
    [InlineData("hr:10:i16=-5", "hr:10:i16", "-5")]
    [InlineData("hr:10=1,2,3", "hr:10[4]", "[1,2,3,0]")]
    [InlineData("hr:10:i32=-1,70000", "hr:10:i32[2]", "[-1,70000]")]
    [InlineData("coil:3=on,off,1", "coil:3[3]", "[true,false,true]")]
    [InlineData("hr:10:f32[2]=1,5", "hr:10:f32[2]", "[1,5]")]
    [InlineData("hr:10:f32=0.1", "hr:10:f32", "0.1")]
    [InlineData("hr:10:f64=-Infinity", "hr:10:f64", "\"-Infinity\"")]
    [InlineData("hr:10:u64=18446744073709551615", "hr:10:u64", "18446744073709551615")]
    [InlineData("hr:10:text(8)=@a,b=c", "hr:10:text(8)", "\"@a,b=c\"")]
    public async Task WhatIsWrittenIsReadBack(string assignment, string address, string expected)
    {
        await using var bench = await Bench.StartAsync();

        var write = await bench.RunAsync("write", assignment, "--json");
        var read = await bench.RunAsync("read", address, "--json");

        Assert.Equal((0, "result"), (write.Status, Assert.Single(write.Json).Field("kind")));
        Assert.Equal(expected, read.Json[0].GetProperty("value").GetRawText());
    }

    [Theory]
    [InlineData("hr:10:f32=1,5", "as in 1.5")]
    [InlineData("hr:10:text(2)=ab,cd", "only 2 fit")]
    [InlineData("hr:10[2]=1,2,3", "3 were given")]
    [InlineData("hr:65535=1,2", "2 were given")]
    [InlineData("hr:10=1,", "not a whole number")]
    [InlineData("hr:10=70000", "0 to 65535")]
    [InlineData("ir:10=1", "can only be read")]
    public async Task OneWrongArgumentKeepsAllFromBeingSent(string wrong, string reason)
    {
        await using var bench = await Bench.StartAsync();

        var run = await bench.RunAsync("write", "hr:0=1", wrong);

        Assert.Equal((2, 0), (run.Status, bench.Server.Line.Openings));
        Assert.Contains(reason, run.Errors);
    }

    [Fact]
    public async Task CommasThatMakeAnArrayAreOwnedUpTo()
    {
        await using var bench = await Bench.StartAsync();

        Assert.Equal(["wrote hr:10[2] = 1,5 (2 values)"], (await bench.RunAsync("write", "hr:10=1,5")).Lines);
    }

    [Fact]
    public async Task ItWritesInOrderStopsAtTheFirstFailureAndSaysHowFarItGot()
    {
        await using var bench = await Bench.StartAsync();
        List<ModbusWrite> written = [];
        bench.Modbus.Written += written.Add;
        bench.Modbus.Refuse("hr:2");

        var run = await bench.RunAsync("write", "hr:9=1", "hr:1=1", "hr:2=1", "hr:3=1", "--json");

        Assert.Equal(1, run.Status);
        Assert.Equal([9, 1], written.Select(write => write.Address));
        Assert.Equal(["result", "result", "error"], run.Json.Select(line => line.Field("kind")));
        Assert.Contains("It failed at hr:2. Written: hr:9, hr:1. Not tried: hr:3.", run.Json[2].Field("message"));
    }

    [Fact]
    public async Task ALostAcknowledgementIsAnUnknownOutcomeAndNoSecondWrite()
    {
        await using var bench = await Bench.StartAsync();
        var arrived = new TaskCompletionSource();
        bench.Modbus.Written += _ => arrived.SetResult();
        bench.Server.Line.FailOnce(Fault.LostReply);

        var run = await bench.RunAsync("write", "hr:1=7", "--timeout", "100ms", "--retries", "3", "--json");
        await arrived.Task.WaitAsync(TimeSpan.FromSeconds(60));

        Assert.Equal((1, "outcome-unknown"), (run.Status, Assert.Single(run.Json).Field("error")));
        Assert.Single(bench.Server.Line.Traffic, frame => frame.FromHost);
    }

    [Fact]
    public async Task CtrlCKeepsTheRemainingWritesFromBeingSent()
    {
        await using var bench = await Bench.StartAsync();
        var started = new TaskCompletionSource<ToolRun>();
        bench.Modbus.Written += _ => started.Task.GetAwaiter().GetResult().Signal(PosixSignal.SIGINT);

        await using var run = new ToolRun(["write", .. bench.Flags, "hr:1=7", "hr:2=7"]);
        started.SetResult(run);
        await run.EndAsync();

        Assert.Equal((1, (ushort)0), (run.Status, bench.Modbus["hr:2"]));
        Assert.Contains("It failed at hr:", run.Errors);
    }
}
