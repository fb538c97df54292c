using Multidrop.Testing;
using static Multidrop.GrafSyteco.Tests.TelegramPlays;

namespace Multidrop.GrafSyteco.Tests;

internal static class CanPlays
{
    private const string Master = "panel-is-master=on";

    private static TelegramPlay BootsUp => new() { Speak = p => p.Restart(), Events = "reset" };

    public static Dictionary<string, TelegramPlay> All() => new()
    {
        ["selecan-device-1"] = ReadsRuntime with { Settings = "station=1" },
        ["selecan-device-5"] = ReadsRuntime with { Settings = "station=5" },
        ["selecan-device-31"] = ReadsRuntime with { Settings = "station=31" },
        ["selecan-other-device"] = new(c => c.ReadRuntimeAsync().FailsAs(ErrorKind.Timeout))
        {
            Runs = [("station=1; retries=0", ..)],
        },
        ["free"] = ReadsRuntime with
        {
            Settings = "can=free; to-panel=0x123,0x124; from-panel=0x321",
            Runs = [("", ..2), ("to-panel=0x124", 2..)],
        },
        ["canopen-boot-up"] = BootsUp with { After = p => Assert.Equal(CanOpenState.PreOperational, p.CanOpenState) },
        ["canopen-start-and-pdo"] = ReadsRuntime with { Settings = "auto-start=on" },
        ["canopen-value-poll"] = Polls with { Act = c => c.SendNmtAsync(NmtCommand.Start, all: true) },
        ["canopen-pdo-ignored"] = BootsUp with
        {
            Act = c => c.ReadRuntimeAsync().FailsAs(ErrorKind.Refused),
            Unsent = (1, "REQUEST_RUNTIME"),
        },
        ["canopen-read-in-pre-operational"] = Reads(5) with
        {
            // The case ends before the panel's second boot-up, so the call is left waiting for it.
            Act = async c => Assert.Contains(
                "not confirmed its restart", (await c.ReadMemoryAsync(2, 0x8000, 5).FailsAs(ErrorKind.OutcomeUnknown)).Message),
            Tail = "H 0E D8 47 33 E5 4C AA 29; D 13",
            Simulate = (p, bench, _, steps) =>
            {
                p.Restart();
                Conformance.PlaySimulator([.. steps, steps[0]], bench);
                return Task.CompletedTask;
            },
            After = p => Assert.Equal(2, p.Restarts),
        },
        ["canopen-guarding"] = BootsUp with
        {
            Act = Both(
                Is(CanOpenState.PreOperational), Tell(NmtCommand.Start), Is(CanOpenState.Operational), Tell(NmtCommand.Stop),
                Is(CanOpenState.Stopped),
                Tell(NmtCommand.EnterPreOperational), Is(CanOpenState.PreOperational)),
        },
        ["canopen-nmt-other-node"] = BootsUp with { Act = Is(CanOpenState.PreOperational), Unsent = (1, "NMT start node 6") },
        ["canopen-reset-node"] = new(Tell(NmtCommand.ResetNode), p => Assert.Equal(1, p.Restarts)) { Events = "reset" },
        ["canopen-reset-communication"] = new(Tell(NmtCommand.ResetCommunication), p => Assert.Equal(0, p.Restarts))
        {
            Events = "reset",
        },
        ["canopen-stopped-no-sdo"] = new(Both(Tell(NmtCommand.Stop), c => c.ReadObjectAsync(0x1000).FailsAs(ErrorKind.Refused)))
        {
            Unsent = (1, "SDO 1000:0 read"),
        },
        ["canopen-life-guarding"] = new(Is(CanOpenState.PreOperational))
        {
            Events = "node-state state=pre-operational | emergency code=33072 register=17 data=00 00 00 00 00",
            Simulate = async (_, bench, time, steps) =>
            {
                Conformance.PlaySimulator([steps[0], steps[1]], bench);
                await time.Delay(1499.Ms());
                Assert.Empty(bench.TakeFrames());
                await time.Delay(2.Ms());
                Conformance.PlaySimulator([steps[2]], bench);
            },
        },
        ["canopen-sdo-1000"] = Entries(0x1000, (0x30191, 4)),
        ["canopen-sdo-1001"] = Entries(0x1001, (0, 1)),
        ["canopen-sdo-1004"] = Entries(0x1004, (0x10001, 4), (0, 4), (0x10001, 4)),
        ["canopen-sdo-1008"] = new(c => c.ReadAsync<string>("sdo:0x1008:0:text(4)").Gives("IT61")),
        ["canopen-sdo-1009"] = new(c => c.ReadObjectAsync(0x1009).Gives("  55"u8.ToArray())),
        ["canopen-sdo-100a"] = new(c => c.ReadObjectAsync(0x100A).Gives(" 164"u8.ToArray())),
        ["canopen-sdo-100b"] = Entries(0x100B, (5, 4)),
        ["canopen-sdo-100c"] = Entries(0x100C, (500, 2)),
        ["canopen-sdo-100d"] = Entries(0x100D, (3, 1)),
        ["canopen-sdo-100e"] = Entries(0x100E, (0x705, 4)),
        ["canopen-sdo-100f"] = Entries(0x100F, (1, 4)),
        ["canopen-sdo-1010"] = Entries(0x1010, (0, 1)),
        ["canopen-sdo-1011"] = Entries(0x1011, (0, 1)),
        ["canopen-sdo-1014"] = Entries(0x1014, (0x85, 4)),
        ["canopen-sdo-1015"] = Entries(0x1015, (0, 2)),
        ["canopen-sdo-1016"] = Entries(0x1016, (1, 1), (0, 4)),
        ["canopen-sdo-1017"] = Entries(0x1017, (0, 2)),
        ["canopen-sdo-1018"] = Entries(0x1018, (4, 1), (0x2D, 4), (6100, 4), (1, 4)),
        ["canopen-sdo-1200"] = Entries(0x1200, (2, 1), (0x605, 4), (0x585, 4)),
        ["canopen-sdo-1400"] = Entries(0x1400, (2, 1), (0x205, 4), (0xFE, 1)),
        ["canopen-sdo-1600"] = Entries(0x1600, (2, 1), (0x20012000, 4), (0x20022000, 4)),
        ["canopen-sdo-1800"] = Entries(0x1800, (2, 1), (0x185, 4), (0xFE, 1)),
        ["canopen-sdo-1a00"] = Entries(0x1A00, (2, 1), (0x20012001, 4), (0x20022001, 4)),
        ["canopen-sdo-2000"] = new(Both(Tell(NmtCommand.Start), c => c.WriteVariableAsync(16, 544), Halves(0x2000, 0x1002, 0x220))),
        ["canopen-sdo-2001"] = new(Both(Tell(NmtCommand.Start), ReadsRuntime.Act!, Halves(0x2001, 0x12C0231F, 0))),
        ["canopen-sdo-abort-write"] = Aborts(c => c.WriteObjectAsync(0x100C, 0, Hex.Parse("F4 01")), 0x06010002),
        ["canopen-sdo-abort-no-object"] = Aborts(c => c.ReadObjectAsync(0x6000), 0x06020000),
        ["canopen-sdo-abort-no-sub-index"] = Aborts(c => c.ReadObjectAsync(0x1018, 5), 0x06090011),
        ["canopen-master-start"] = BootsUp with
        {
            Settings = Master,
            Lead = "D 13",
            Act = c => c.AnnounceNodeAsync(9),
            Events = "reset | nmt command=start node=0",
        },
        ["canopen-master-empty-emcy"] = new(c => c.AnnounceNodeAsync(9, byEmergency: true)) { Settings = Master },
        ["canopen-master-pdo-to-variables"] =
            new(c => c.SendPdoAsync(9, Hex.Parse("01 02 03 04 05 06 07 08")),
                p => Assert.Equal((0x04030201, 0x08070605), (p[393], p[2393])))
            {
                Settings = Master,
            },
    };

    private static Func<GrafSytecoClient, Task> Is(CanOpenState state) => c => c.ReadNodeStateAsync().Gives(state);

    private static Func<GrafSytecoClient, Task> Tell(NmtCommand command) => c => c.SendNmtAsync(command);

    private static Func<GrafSytecoClient, Task> Halves(int index, uint first, uint second) =>
        Both(c => c.ReadAsync<uint>($"sdo:{index}:1").Gives(first), c => c.ReadAsync<uint>($"sdo:{index}:2").Gives(second));

    private static TelegramPlay Entries(int index, params (uint Value, int Size)[] entries) => new(async c =>
    {
        foreach (var (subIndex, (value, size)) in entries.Index())
            await c.ReadObjectAsync(index, subIndex).Gives(BitConverter.GetBytes(value)[..size]);
    });

    private static TelegramPlay Aborts(Func<GrafSytecoClient, Task> call, int code) =>
        new(async c => Assert.Equal(code, (await call(c).FailsAs(ErrorKind.Refused)).Code));
}
