using Multidrop.Drivers;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.GrafSyteco.Tests;

/// <summary>Request/Response and FX, in which the panel begins every exchange.</summary>
public sealed class ServedImageConformanceTests
{
    internal const string FewFlags = "led-bytes=1; page-bytes=4; priority-bytes=1; message-bytes=4";

    private static readonly Dictionary<string, Play> Plays = new()
    {
        ["rr-enquiry"] = new("", p => p.WriteKeys()),
        ["fx-enquiry"] = new("", p => p.WriteKeys()),
        ["rr-read-request"] = Reads("actual-values=0x1000", "var:0:i32", 1) with
        {
            Tail = "H 02 01 00 00 00 03 04",
        },
        ["rr-read"] = Reads("actual-values=0x1000", "var:0:i32", unchecked((int)0xABCD1234)),
        ["fx-read"] = Reads("actual-values=D123", "var:0:i32", unchecked((int)0xABCD1234)),
        ["rr-actual-value"] = Reads("actual-values=6; status=0x2000", "var:7", 544),
        ["fx-actual-value"] = Reads("actual-values=D5; status=D2000", "var:7", 544),
        ["rr-lower-limit"] = Reads("lower-limits=0x1017", "lower:12", -2) with
        {
            Tail = "H 02 FE FF 03 00",
        },
        ["rr-bad-sum"] = Damaged("actual-values=0x1000", "The sum should be 47."),
        ["fx-bad-sum"] = Damaged("actual-values=D123", "The sum should be 37 34."),
        ["rr-set-point"] = EntersSetPoint("set-points=0x100"),
        ["fx-set-point"] = EntersSetPoint("set-points=D8; status=D2000"),
        ["rr-control-bytes-in-data"] = new("keys=0x303; key-bytes=3", p => p.WriteKeys())
        {
            Arrange = p => Array.ForEach([2, 9, 10, 17, 19], p.PressKey),
            Check = c => c.ReadKeysAsync().Gives([2, 9, 10, 17, 19]),
            Events = Pressed(2, 9, 10, 17, 19),
        },
        ["rr-call-flags"] = CallsFlags("call-flags=0x50; keys=0x160"),
        ["fx-call-flags"] = CallsFlags("call-flags=M64"),
        ["rr-keys"] = HoldsKeys("keys=0x160"),
        ["fx-keys"] = HoldsKeys($"keys=M160; {FewFlags}"),
        ["rr-status"] = new("status=0x200", p => p.WriteStatus())
        {
            Arrange = p => Array.ForEach([Telegram.WithNumber(Code.PageOn, 1), Telegram.WithNumber(Code.PageOn, 4),
                Telegram.WithNumber(Code.MessageOn, 3)], p.Apply),
            Check = c => HasStatusAsync(c, new(4, 3, null, PanelState.Idle)),
            Events = "status page=4 message=3 state=idle",
        },
        ["rr-gateway-page"] = new("status=0x200", p => p.ReadSendBuffer())
        {
            Act = c => c.ShowPageAsync(300),
            After = (p, _) => Assert.Equal([300], p.Pages),
        },
        ["fx-gateway-send"] = new("status=D0", p => p.ReadSendBuffer())
        {
            Act = c => c.SendCanFrameAsync(9, Hex.Parse("16 04 03 00 00 00 00 00")),
            After = (_, sent) => Assert.Equal(["00 00 00 09 16 04 03 00 00 00 00 00"], sent),
        },
        ["rr-gateway-receive"] = new("status=0x200", p => p.FillReceiveBuffer())
        {
            Arrange = p => p.ReceiveCanFrame(9, Hex.Parse("17 00 03 00 04 00 00 00")),
            Events = "can-frame identifier=9 data=17 00 03 00 04 00 00 00",
        },
    };

    public static TheoryData<string> All => Cases.Of("request-response", "fx");

    [Theory]
    [MemberData(nameof(All))]
    public void TheDriverHoldsItsSideOf(string id)
    {
        var (play, plant, steps) = Load(id);
        if (play.Fault is { } fault)
            Assert.Equal(fault, Rig.Explain(plant, steps[0]));
        Conformance.PlayDriver(steps, plant, async run =>
        {
            var (client, events) = (run.Plant.Device<GrafSytecoImageClient>("panel"), run.Plant.Events("panel").Gather());
            var call = play.Act?.Invoke(client) ?? Task.CompletedTask;
            await run.Time.Delay(10.Ms());
            run.Script.Speak();
            await call;
            await run.Time.Delay(300.Ms());
            await (play.Check?.Invoke(client) ?? Task.CompletedTask);
            Assert.Equal(play.Events, events.Text());
        });
    }

    [Theory]
    [MemberData(nameof(All))]
    public void TheSimulatorHoldsItsSideOf(string id) => VirtualTime.Run(async time =>
    {
        var (play, plant, steps) = Load(id);
        var panel = Rig.SimulatorOf<GrafSytecoImageSimulator>(plant, time);
        List<string> sent = [];
        panel.CanFrameSent += frame => sent.Add(Values.Hex(frame.ToBytes()));
        play.Arrange?.Invoke(panel);
        var bench = new SimulatorBench(panel);
        play.Speak(panel);
        var greeting = Cases.Script("D 05; H 06");
        if (id.EndsWith("-enquiry", StringComparison.Ordinal))
        {
            Conformance.PlaySimulator(steps, bench, showsEveryReply: false);
            Assert.Equal(0x02, Assert.Single(bench.TakeFrames())[0]);
        }
        else if (play.Fault is not null)
        {
            // The simulator's own sum is right. After the NAK it begins anew.
            Conformance.PlaySimulator(
                [.. greeting, new(false, [.. steps[0].Bytes[..^1], (byte)(steps[0].Bytes[^1] - 1)]), steps[1]], bench);
            await time.Delay(100.Ms());
            Assert.Equal([[0x05]], bench.TakeFrames());
        }
        else
        {
            Conformance.PlaySimulator([.. greeting, .. steps], bench);
        }

        play.After?.Invoke(panel, sent);
    });

    internal static async Task CallFlagsAsync(GrafSytecoImageClient client, int lastPage)
    {
        await client.WriteLedAsync(1, true);
        await client.ShowPageAsync(4);
        await client.ShowPageAsync(lastPage);
        await client.ShowPriorityPageAsync(1);
        await client.ShowMessageAsync(3);
        await client.ShowMessageAsync(32);
    }

    /// <summary>Both cases of a status block have two active pages and one active message.</summary>
    internal static async Task HasStatusAsync(GrafSytecoImageClient client, PanelStatus status)
    {
        await client.ReadStatusAsync().Gives(status);
        Assert.Equal((2, 1), (await client.ReadAsync<int>("active-pages"), await client.ReadAsync<int>("active-messages")));
    }

    internal static void AssertCalled(GrafSytecoImageSimulator panel, int lastPage) =>
        Assert.Equal([[1], [4, lastPage], [1], [3, 32]], [panel.Leds, panel.Pages, panel.PriorityPages, panel.Messages]);

    private static (Play, Action<PlantBuilder>, List<ConformanceStep>) Load(string id)
    {
        var (one, play) = (Cases.ById[id], Plays.PlayOf(id));
        return (play, Rig.Panel(one.Variant == "fx" ? Rig.Fx : Rig.RequestResponse, play.Settings),
            [.. one.Steps, .. Cases.Script(play.Tail)]);
    }

    private static string Pressed(params int[] keys) =>
        string.Join(" | ", keys.Select(key => $"key-pressed key={key} name=f{key}"));

    private static Play Reads(string settings, string address, int value) =>
        new(settings, p => p.ReadVariables())
        {
            Arrange = p => p.Watch(address),
            Act = c => c.WriteAsync(address, value),
            After = (p, _) => Assert.Equal(value, p[address] is short word ? word : (int)p[address]),
        };

    private static Play Damaged(string settings, string fault) => new(settings, p => p.ReadVariables())
    {
        Arrange = p => p.Watch("var:0:i32"),
        Fault = fault,
        After = (p, _) => Assert.Equal(0, p["var:0:i32"]),
    };

    private static Play EntersSetPoint(string settings) =>
        new(settings, p => p.EnterSetPoint(20, 1000))
        {
            Check = c => c.ReadAsync<int>("set:20").Gives(1000),
            Events = "set-point handle=20 value=1000",
        };

    private static Play CallsFlags(string settings) =>
        new($"{settings}; {FewFlags}", p => p.ReadCallFlags())
        {
            Act = c => CallFlagsAsync(c, 31),
            After = (p, _) => AssertCalled(p, 31),
        };

    private static Play HoldsKeys(string settings) => new($"{settings}; key-bytes=4", p => p.WriteKeys())
    {
        Arrange = p => Array.ForEach([1, 9, 32], p.PressKey),
        Check = c => c.ReadKeysAsync().Gives([1, 9, 32]),
        Events = Pressed(1, 9, 32),
    };

    /// <summary>The client acts before the panel speaks, and checks afterwards.</summary>
    private sealed record Play(string Settings, Action<GrafSytecoImageSimulator> Speak)
    {
        public Func<GrafSytecoImageClient, Task>? Act { get; init; }

        public Func<GrafSytecoImageClient, Task>? Check { get; init; }

        public Action<GrafSytecoImageSimulator>? Arrange { get; init; }

        public Action<GrafSytecoImageSimulator, List<string>>? After { get; init; }

        public string Tail { get; init; } = "";

        public string Events { get; init; } = "";

        public string? Fault { get; init; }
    }
}
