using Multidrop.Drivers;
using Multidrop.Simulation;
using Multidrop.Testing;
using static Multidrop.GrafSyteco.Tests.ServedImageConformanceTests;

namespace Multidrop.GrafSyteco.Tests;

/// <summary>
/// S5 and DIGSYplus, whose cases are contents of the image. The status block is at 0, the flags at 44 and the keys at 84.
/// </summary>
public sealed class ScannedImageConformanceTests
{
    private const int SendBuffer = 20;
    private const string Received = "can-frame identifier=9 data=17 00 03 00 04 00 00 00";

    private static readonly Dictionary<string, Play> Plays = new()
    {
        ["s5-call-flags"] = new(44, c => CallFlagsAsync(c, 31), p => AssertCalled(p, 31)) { Settings = FewFlags },
        ["digsy-call-flags"] = new(44, c => CallFlagsAsync(c, 32), p => AssertCalled(p, 32))
        {
            Settings = "led-bytes=2; page-bytes=4; priority-bytes=2; message-bytes=4",
        },
        ["s5-keypad"] = new(84, c => c.ReadKeysAsync().Gives([66, 71, 80]), p => Array.ForEach([66, 71, 80], p.PressKey))
        {
            Events = "key-pressed key=66 name=escape | key-pressed key=71 name=enter | key-pressed key=80 name=sign",
        },
        ["s5-status"] = new(0, c => HasStatusAsync(c, new(261, 4, null, PanelState.ChoosingMenuItem)), p =>
        {
            Array.ForEach([Telegram.WithNumber(Code.PageOn, 1), Telegram.WithNumber(Code.PageOn, 261),
                Telegram.WithNumber(Code.MessageOn, 4)], p.Apply);
            p.State = PanelState.ChoosingMenuItem;
        }),
        ["s5-gateway-send"] = Sends(9, "16 04 03 00 00 00 00 00"),
        ["s5-gateway-identifier-5"] = Sends(5, "16 05 03 00 00 00 00 00"),
        ["digsy-gateway-send"] = Sends(9, "01 02 03 04 05 06 07 08"),
        ["s5-gateway-receive"] = new(32, null, p => p.ReceiveCanFrame(9, Hex.Parse("17 00 03 00 04 00 00 00")))
        {
            Events = Received,
        },
        ["digsy-gateway-receive"] = new(34, null, p => p.ReceiveCanFrame(9, Hex.Parse("17 00 03 00 04 00 00 00")))
        {
            Events = Received,
        },
        ["s5-local-set-value"] = new(SendBuffer, c => c.SendVariableAsync(16, 0x12345678), p => Assert.Equal(0x12345678, p[16])),
        ["s5-local-message"] = new(SendBuffer, c => c.ShowMessageAsync(274), p => Assert.Equal([274], p.Messages)),
        ["s5-local-contrast"] =
            new(SendBuffer, c => c.WriteParameterAsync(PanelParameter.Contrast, 23), p => Assert.Equal([23], p.ReadParameter(1))),
        ["s5-local-menu-keys"] =
            new(SendBuffer, c => c.WriteMenuKeysAsync(2, 3, 4, 5, 6, 7), p => Assert.Equal([2, 3, 4, 5, 6, 7], p.ReadParameter(7))),
        ["s5-local-output"] = new(SendBuffer, c => c.WriteAlarmOutputAsync(true), p => Assert.True(p.IsAlarmOutputOn)),
        ["digsy-local-page"] = new(SendBuffer, c => c.ShowPageAsync(300), p => Assert.Equal([300], p.Pages)),
        ["digsy-keys-and-variables"] =
            new(84, c => Holds(c, ["internal:1000", "internal:1001", "key:16"], 0x12345678, 1, true), p =>
        {
            Array.ForEach([1, 16], p.PressKey);
            (p[1000], p[1001]) = (0x12345678, 1);
        })
            { Settings = "key-bytes=2", Events = "key-pressed key=1 name=f1 | key-pressed key=16 name=f16" },
        ["digsy-status-clock"] =
            new(0, c => Holds(c, ["page", "active-pages", "clock"], (ushort)4, (ushort)1, "2000-11-17T15:02:16"), p =>
        {
            p.Apply(Telegram.WithNumber(Code.PageOn, 4));
            p.Clock = new(new(2000, 11, 17, 15, 2, 16), DayOfWeek.Friday);
        }),
    };

    public static TheoryData<string> All => Cases.Of("s5-image", "digsy-image");

    [Theory]
    [MemberData(nameof(All))]
    public void TheDriverHoldsItsSideOf(string id)
    {
        var (play, plant, step) = Load(id);
        var image = new PlainImage();
        PlantTesting.Simulate(plant.And(builder => builder.AddProcessImage("plc", image)), async (simulated, time) =>
        {
            var events = simulated.Plant.Events("panel").Gather();
            if (!step.FromHost)
                step.Bytes.CopyTo(image.Bytes, play.Offset);

            // This case leaves out the handshake word before it.
            if (id == "digsy-gateway-receive")
                image.Bytes[32] = 1;
            var call = play.Act?.Invoke(simulated.Plant.Device<GrafSytecoImageClient>("panel")) ?? Task.CompletedTask;
            await time.Delay(500.Ms());
            if (step.FromHost)
                Assert.Equal(Values.Hex(step.Bytes), Values.Hex(image.Bytes.AsSpan(play.Offset, step.Bytes.Length)));
            image.Bytes.AsSpan(SendBuffer, 2).Clear();
            await call;
            Assert.Equal(play.Events, events.Where(one => one.Name != "status").Text());
            Assert.Equal([0, 0], image.Bytes[32..34]);
        });
    }

    [Theory]
    [MemberData(nameof(All))]
    public void TheSimulatorHoldsItsSideOf(string id) => VirtualTime.Run(async time =>
    {
        var (play, plant, step) = Load(id);
        var panel =
            Rig.SimulatorOf<GrafSytecoImageSimulator>(plant.And(builder => builder.AddProcessImage("plc", new PlainImage())), time);
        List<string> sent = [];
        panel.CanFrameSent += frame => sent.Add($"{frame.Identifier}: {Values.Hex(frame.Data.Span)}");
        if (step.FromHost)
            await panel.Image!.WriteAsync(play.Offset, step.Bytes, default);
        play.InPanel?.Invoke(panel);

        var found = new byte[step.Bytes.Length];
        await panel.Image!.ReadAsync(play.Offset, found, default);
        Assert.Equal(play.Offset == SendBuffer ? [0, 0, .. step.Bytes[2..]] : step.Bytes, found);
        Assert.Equal(play.CanFrame, sent.SingleOrDefault());
    });

    private static (Play, Action<PlantBuilder>, ConformanceStep) Load(string id)
    {
        var (one, play) = (Cases.ById[id], Plays.PlayOf(id));
        return (play, Rig.Panel(one.Variant == "s5-image" ? Rig.S5 : Rig.Digsy, play.Settings), Assert.Single(one.Steps));
    }

    private static async Task Holds(DeviceClient client, string[] addresses, params object[] values) =>
        Assert.Equal(values, (await client.ReadManyAsync(addresses)).Select(sample => sample.Value));

    private static Play Sends(int identifier, string data) =>
        new(SendBuffer, c => c.SendCanFrameAsync(identifier, Hex.Parse(data)), null) { CanFrame = $"{identifier}: {data}" };

    /// <summary><paramref name="InPanel"/> checks what the host has written, or brings about what the panel writes.</summary>
    private sealed record Play(int Offset, Func<GrafSytecoImageClient, Task>? Act, Action<GrafSytecoImageSimulator>? InPanel)
    {
        public string Settings { get; init; } = "";

        public string Events { get; init; } = "";

        public string? CanFrame { get; init; }
    }
}
