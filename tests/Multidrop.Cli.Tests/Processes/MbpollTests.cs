using System.Text.Json;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Processes;

/// <summary>Debian's mbpoll, a master built on libmodbus, against <c>multidrop simulate</c>.</summary>
public sealed class MbpollTests
{
    [NeedsTheory("mbpoll")]
    [InlineData("modbus-rtu", "pty")]
    [InlineData("modbus-tcp", "tcp://127.0.0.1:0")]
    public async Task WhatEitherMasterWritesTheOtherReads(string driver, string endpoint)
    {
        await using var simulator = OutsideProgram.Start(
            Bench.Process("simulate", "--driver", driver, "--endpoint", endpoint, "--station", "7", "--json"));
        endpoint = JsonElement.Parse(await simulator.ReadLineAsync()).Field("endpoint");
        string[] flags = ["--driver", driver, "--endpoint", endpoint, "--station", "7", "--timeout", "30s"];

        await PollAsync(endpoint, "-a 7 -r 10 -t 4", "11", "22", "33");
        await PollAsync(endpoint, "-a 7 -r 3 -t 0", "1");
        var ours = await ToolRun.RunAsync(["read", .. flags, "hr:10[3]", "coil:2[2]"]);
        await ToolRun.RunAsync(["write", .. flags, "hr:20:f32=-2.5"]);

        Assert.Equal(["hr:10[3] = 11,22,33", "coil:2[2] = false,true"], ours.Lines);
        Assert.Matches(@"\[20\]:\s+-2\.5\n", await PollAsync(endpoint, "-a 7 -r 20 -t 4:float -B"));
        Assert.Contains("\"values\":[11,22,33]", await simulator.ReadLineAsync());
        simulator.Signal(ProgramSignal.Terminate);
        Assert.Equal(0, (await simulator.WaitForExitAsync()).ExitCode);
    }

    [NeedsFact("mbpoll")]
    public async Task ItReadsTheRecordersInputs()
    {
        await using var simulator = new ToolRun("simulate", "--driver", "logoprint", "--endpoint", "pty", "--station", "20");
        var port = (await simulator.LineAsync("playing")).Split(' ')[^1];

        Assert.Matches(@"\[49\]:\s+21\n\[51\]:\s+22\n", await PollAsync(port, "-a 20 -r 49 -c 2 -t 4:float"));
    }

    private static async Task<string> PollAsync(string endpoint, string options, params string[] values)
    {
        string[] place = endpoint.StartsWith('/')
            ? ["-m", "rtu", "-b", "9600", "-P", "none", endpoint]
            : ["-m", "tcp", "-p", endpoint.Split(':')[^1], "127.0.0.1"];
        var result = await OutsideProgram.RunAsync(
            "mbpoll", ["-0", "-1", "-o", "10", .. options.Split(' '), .. place, .. values]);
        Assert.True(result.ExitCode == 0, result.Output + result.Errors);
        return result.Output;
    }
}
