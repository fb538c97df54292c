using System.Collections.Concurrent;
using System.Text;
using Multidrop.Inspection;
using Multidrop.Testing;
using Multidrop.Transports;
using static Multidrop.Cli.Tests.Inspect.Workshop;

namespace Multidrop.Cli.Tests.Inspect;

public class SniffTests
{
    [LinuxFact]
    public async Task ALineIsDecodedAndCapturedWithoutOneByteSent()
    {
        using var shop = new Workshop();
        using var line = PseudoTerminal.Open();
        var sent = 0;
        line.Start(bytes => Interlocked.Add(ref sent, bytes.Length));
        var capture = shop.PathOf("line.pcapng");
        var run = new ToolRun("sniff", "--driver", "modbus-rtu", "--endpoint", line.Path, "--capture", capture, "--json");
        await using (run)
        {
            await run.LogAsync("Listening for Modbus RTU");
            line.Write([.. Rtu("01 03 00 31 00 02"), .. Rtu("01 03 04 00 01 00 02"), 0xFF, .. Rtu("02 06 00 01 00 05")]);
            await run.LineAsync("unanswered");
        }

        Assert.Equal((0, 0), (run.Status, sent));
        Assert.Equal(["request", "reply", "garbage", "request", "unanswered", "result"],
            run.Json.Select(one => one.GetProperty("kind").GetString()));
        Assert.Equal("read holding registers: 1,2", run.Json[1].GetProperty("summary").GetString());
        Assert.Equal(1, run.Json[^1].GetProperty("value").GetProperty("stations")[1].GetProperty("unanswered").GetInt32());

        var replay = await ToolRun.RunAsync("sniff", capture, "--station", "2", "--hex");
        Assert.Equal(["line ?      1 byte of garbage: FF", $"line >   2  write hr:1 = 5  [{RtuText("02 06 00 01 00 05")}]"],
            replay.Lines[..2].Select(text => text[13..]));

        var elsewhere = await ToolRun.RunAsync("sniff", capture, "--station", "7", "--json");
        Assert.Equal(["result"], elsewhere.Json.Select(one => one.GetProperty("kind").GetString()));
    }

    [LinuxFact]
    public async Task WithAPlantTheStationsOnlyChooseWhatIsShown()
    {
        using var line = PseudoTerminal.Open();
        string[] device = ["--plant", Repository.PathOf("hocon/plant.hocon"), "--device", "recorder", "--endpoint", line.Path];
        foreach (var stations in (string[])["3", "3,4"])
        {
            await using var run = new ToolRun(["sniff", .. device, "--station", stations]);
            await run.LogAsync("Listening");
            line.Write([.. Rtu("14 03 00 31 00 02"), .. Rtu("03 03 00 64 00 01")]);
            await run.LineAsync(">   3  read hr:100");
            Assert.DoesNotContain(" 20  ", run.Output, StringComparison.Ordinal);
        }
    }

    [LinuxFact]
    public async Task AnUnpluggedAdapterEndsItWithTheTotalsAndAFailure()
    {
        using var line = PseudoTerminal.Open();
        await using var run = new ToolRun("sniff", "--driver", "modbus-rtu", "--endpoint", line.Path);
        await run.LogAsync("Listening");
        line.Write([0xFF, 0xFE, 0xFF, 0x80, 0xFF]);
        await run.LineAsync("5 bytes of garbage");
        line.Dispose();
        Assert.Equal(1, (await run.EndAsync()).Status);
        Assert.Contains("whether the wires A and B are swapped", run.Lines[^1], StringComparison.Ordinal);
    }

    [LinuxFact]
    public async Task AnSlcanAdapterIsOnlyToldToOpenAndToClose()
    {
        var driver = KnownDrivers.All.First(known => known.Carriers.Contains(Drivers.Carrier.Can)).Name;
        using var adapter = PseudoTerminal.Open();
        var (told, closed) = (new StringBuilder(), new TaskCompletionSource());
        adapter.Start(bytes =>
        {
            if (told.Append(Encoding.ASCII.GetString(bytes)).ToString().EndsWith("O\rC\r", StringComparison.Ordinal))
                closed.SetResult();
        });
        var run = await ToolRun.RunAsync("sniff", "--driver", driver, "--endpoint", $"slcan:{adapter.Path}", "--for", "1ms");
        Assert.Contains("acknowledges the frames that it hears", run.Errors, StringComparison.Ordinal);
        await closed.Task.WaitAsync(60.Seconds());
        Assert.Matches("^\r*C\rS[0-9]\rO\rC\r$", told.ToString());
    }

    [Theory]
    [InlineData("auto", "off", false)]
    [InlineData("rts", "off", false)]
    [InlineData("rts", "on", true)]
    public async Task RtsIsPutToReceivingAndNothingCanBeSent(string direction, string inverted, bool level)
    {
        var link = Explainer.For(
            KnownDrivers.Find("modbus-rtu"), "COM1", [new("direction", direction), new("rts-inverted", inverted)])
            .Link.Setup;
        var port = new WatchedPort();
        await using (var transport = Listener.Create(link, new(TimeProvider.System), _ => port))
        {
            var failed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            transport.Signal = () => failed.TrySetResult();
            await transport.OpenAsync(default);
            transport.Send(new() { Bytes = new byte[] { 1 } });
            await failed.Task.WaitAsync(60.Seconds());
        }

        Assert.Equal([$"rts {level}"], port.Calls.Distinct());
    }

    [Theory]
    [InlineData("Flow control sends", "--driver", "modbus-rtu", "--endpoint", "none", "--set", "flow-control=rts-cts")]
    [InlineData("--set local-port=N", "--driver", "modbus-rtu", "--endpoint", "udp://127.0.0.1:1")]
    [InlineData("cannot be read", "no-such-file.pcapng")]
    [InlineData("A capture names its own links", "x.pcapng", "--endpoint", "none")]
    public async Task WhatCannotBeListenedToIsAWrongCall(string complaint, params string[] args)
    {
        var run = await ToolRun.RunAsync(["sniff", .. args]);
        Assert.Equal(2, run.Status);
        Assert.Contains(complaint, run.Errors, StringComparison.Ordinal);
    }

    private sealed class WatchedPort : ISerialPort
    {
        public ConcurrentQueue<string> Calls { get; } = [];

        public bool KeepsTime => false;

        public int Read(Span<byte> buffer, TimeSpan longest)
        {
            Thread.Sleep(Timing.Clock.Earlier(longest, 10.Ms()));
            return 0;
        }

        public void Interrupt()
        {
        }

        public int Write(ReadOnlySpan<byte> bytes)
        {
            Calls.Enqueue("write");
            return bytes.Length;
        }

        public int Unsent() => 0;

        public bool TrySetRts(bool high)
        {
            Calls.Enqueue($"rts {high}");
            return true;
        }

        public Rs485Mode? TrySetRs485(Rs485Mode wanted) => wanted;

        public void Dispose()
        {
        }
    }
}
