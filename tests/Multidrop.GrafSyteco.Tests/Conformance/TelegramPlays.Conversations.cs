using Multidrop.Testing;

namespace Multidrop.GrafSyteco.Tests;

internal static partial class TelegramPlays
{
    private const string Text = "Meldung 1 geht\r\n";
    private const string OpenWrite = "H 0D 02 00 80 07 00 E5 AA; D 13";
    private const string Blocks = "H 0F 01 00 11 22 33 44 55; D 13; H 0F 02 00 66 77 00 00 00; D 13";
    private const string UserData = "H 18 02; D 19 44 4D 56 31 2E 30 33";
    private const string Close = "H 0E D8 47 33 E5 4C AA 29; D 13";

    private static readonly byte[] Seven = [0x11, 0x22, 0x33, 0x44, 0x55, 0x66, 0x77];
    private static readonly byte[] ManyBlocks = [.. new byte[257 * 5], .. Seven[..5]];
    private static readonly PanelClock Autumn = new(new(2000, 11, 17, 15, 2, 16), DayOfWeek.Friday);
    private static readonly PanelCursor SetPoint = new(PanelCursorMode.SetPoint, Number: 32);

    public static TelegramPlay ReadsRuntime => new(c => c.ReadRuntimeAsync().Gives(Runtime));

    public static TelegramPlay Polls => new(After: p => Assert.Equal(544, p[259]))
    {
        Prepare = c => c.OfferVariableAsync(259, 544),
        Speak = p => p.AskFor(259),
    };

    private static TelegramPlay Asks => new() { Speak = p => p.AskFor(259), Events = "value-missing handle=259" };

    private static TelegramPlay Resets => new(c => c.RestartAsync(), p => Assert.Equal(1, p.Restarts)) { Events = "reset" };

    private static TelegramPlay ReadsUserData => new(c => c.ReadUserDataAsync(0).Gives("MV1.03"));

    private static TelegramPlay ReadsIdentity => new(c => c.ReadIdentityAsync().Gives(new("B055SE0", "O164A00", "MV1.03")));

    private static TelegramPlay ReadsClock => new(c => c.ReadClockAsync().Gives(Autumn)) { Arrange = p => p.Clock = Autumn };

    private static TelegramPlay ReadsLog => new(c => c.ReadLogAsync().Gives(Text)) { Arrange = p => p.Log = Text };

    private static TelegramPlay ChoosesItem => new() { Speak = p => p.ChooseMenuItem(5), Events = "menu-chosen index=5" };

    private static TelegramPlay ReadsOutput =>
        new(Both(c => c.WriteAlarmOutputAsync(true), c => c.ReadAlarmOutputAsync().Gives(true)));

    /// <summary>Questions with their answers, what the panel sends unasked, and transfers.</summary>
    public static Dictionary<string, TelegramPlay> Conversations() => new()
    {
        ["request-value"] = Asks,
        ["padded"] = Asks with { Speak = p => p.SendTelegram(new byte[] { 1, 3, 1, 0, 0, 0, 0, 0 }) },
        ["seq-value-poll"] = Polls,
        ["seq-interleaved"] = Polls with { Act = ReadsRuntime.Act, Simulate = (p, bench, _, steps) => Interleave(p, bench, steps) },
        ["report-value"] = new() { Speak = p => p.EnterSetPoint(37, 128), Events = "set-point handle=37 value=128" },
        ["request-intern-variables"] = new(c => c.ReadVariableAsync(260).Gives(-2))
        {
            Arrange = p => p[260] = -2,
            Tail = "D 03 04 01 00 FE FF FF FF",
        },
        ["seq-internal-variable"] = new(Both(c => c.WriteAsync("var:260", 128), c => c.ReadAsync<int>("var:260").Gives(128))),
        ["request-status"] = new(c => c.ReadAsync<bool>("key:f2").Gives(true))
        {
            Arrange = p => p.PressKey(2),
            Tail = "D 17 01 00 00 02",
        },
        ["report-status"] = new(Both(c => c.ShowPageAsync(261), c => c.ShowMessageAsync(4),
            c => c.ReadStatusAsync().Gives(new(261, 4, PanelMenuKeys.Left, PanelState.ChoosingMenuItem))))
        {
            Settings = "model=its62",
            Prepare = c => c.WriteStatusReportsAsync(false),
            Lead = "H 0C; H 06 05 01; H 04 04 00; H 09 00",
            Arrange = p =>
            {
                p.PressKey(3);
                p.State = PanelState.ChoosingMenuItem;
            },
        },
        ["seq-status"] = new(Both(
            c => c.WriteStatusReportsAsync(false), c => c.ShowPageAsync(4), c => c.ShowMessageAsync(274),
            c => c.ReadStatusAsync().Gives(new(4, 274, PanelMenuKeys.None, PanelState.Idle)))),
        ["report-key-data"] = new() { Speak = p => p.PressKey(3), Events = "key-pressed key=3 name=f3" },
        ["key-10-pressed"] = new() { Speak = p => p.PressKey(10), Events = "key-pressed key=10 name=f10" },
        ["key-10-released"] = new()
        {
            Arrange = p => p.PressKey(10),
            Speak = p => p.ReleaseKey(10),
            Events = "key-released key=10 name=f10",
        },
        ["seq-keys-1-32"] = new(c => c.ReadKeysAsync().Gives([1, 32]))
        {
            Arrange = p => Array.ForEach([1, 32], p.PressKey),
            Tail = "H 09 02; D 17 02",
        },
        ["seq-keys-33-64"] = new(c => c.ReadKeysAsync().Gives([71])) { Arrange = p => p.PressKey(71), Lead = "H 09 01; D 17 01" },
        ["seq-leds-1-32"] =
            new(Both(c => c.ClearLedsAsync(), c => c.WriteLedsAsync(0, 0x33), c => c.ReadLedsAsync().Gives([1, 2, 5, 6])))
            {
                Tail = "H 09 04; D 17 04",
            },
        ["seq-leds-33-64"] =
            new(Both(c => c.ClearLedsAsync(), c => c.WriteLedAsync(64, true), c => c.ReadAsync<bool>("led:64").Gives(true))),
        ["seq-output"] = ReadsOutput,
        ["report-output-state"] = ReadsOutput with { Lead = "H 15 08 01; H 09 05" },
        ["request-version"] = ReadsUserData with { Tail = "D 19 44 4D 56 31 2E 30 33" },
        ["report-version"] = ReadsUserData with { Lead = "H 18 02" },
        ["seq-userdata"] = ReadsUserData,
        ["seq-bios-version"] = ReadsIdentity with { Tail = $"H 18 01; D 19 4F 31 36 34 41 30 30; {UserData}" },
        ["seq-tos-version"] = ReadsIdentity with { Lead = "H 18 00; D 19 42 30 35 35 53 45 30", Tail = UserData },
        ["request-clock"] = ReadsClock with { Tail = "D 1E 15 02 16 17 11 00 05" },
        ["report-clock"] = ReadsClock with { Lead = "H 1A" },
        ["seq-clock"] =
            new(Both(c => c.WriteClockAsync(Autumn.Time), c => c.ReadAsync<string>("clock").Gives("2000-11-17T15:02:16"))),
        ["report-clock-not-bcd"] = new(c => c.ReadClockAsync().FailsAs(ErrorKind.BadFrame))
        {
            Lead = "H 1A",
            Simulate = (p, bench, _, steps) => Raw(p, bench, [steps[1]], "1E 15 02 16 17 11 0D 05"),
        },
        ["request-runtime"] = ReadsRuntime with { Tail = "D 1F 23 C0 12" },
        ["report-runtime"] = ReadsRuntime with { Lead = "H 1B" },
        ["seq-runtime"] = ReadsRuntime,
        ["bad-checksum"] = ReadsRuntime with { Unsent = (0, "The checksum is E6, but should be 19.") },
        ["report-runtime-40-bit"] = new(c => c.ReadAsync<long>("runtime").Gives(4294967297))
        {
            Lead = "H 1B",
            Arrange = p => p["runtime"] = 4294967297,
        },
        ["report-menu-index"] = ChoosesItem,
        ["resync"] = ChoosesItem with { Simulate = (p, bench, _, steps) => Resync(p, bench, steps[0].Bytes) },
        ["request-cursor-position"] = new(c => c.ReadCursorAsync(follow: true).Gives(SetPoint))
        {
            Arrange = p => p.Cursor = SetPoint,
            Speak = p => p.Cursor = new(PanelCursorMode.Cell, 4, 2),
            Tail = "D 2A 02 20; D 2A 01 04 02",
            Events = "cursor mode=cell column=4 row=2 number=0",
        },
        ["report-cursor-position"] = new(c => c.ReadCursorAsync().Gives(SetPoint))
        {
            Lead = "H 27 00",
            Arrange = p => p.Cursor = SetPoint,
        },
        ["seq-cursor"] = new(c => c.ReadCursorAsync().Gives(SetPoint)) { Arrange = p => p.Cursor = SetPoint },
        ["cursor-none"] = new(c => c.ReadCursorAsync().Gives(new(PanelCursorMode.None))) { Lead = "H 27 00" },
        ["reset"] = Resets with { Tail = "D 13" },
        ["seq-reset"] = Resets,
        ["acknowledge"] = new() { Speak = p => p.Restart(), Events = "reset" },
        ["report-error"] = new() { Speak = p => p.ReportError(10), Events = "error code=10" },
        ["seq-memory-write"] = Writes(Seven),
        ["request-memory-write"] = Writes(Seven) with { Tail = $"D 13; {Blocks}; {Close}" },
        ["disable-write"] = Writes(Seven) with { Lead = $"{OpenWrite}; {Blocks}", Tail = "D 13" },
        ["write-memory"] = Writes(ManyBlocks) with
        {
            Lead = "H 0D 02 00 80 0A 05 E5 AA; D 13;" + string.Concat(
                Enumerable.Range(1, 257).Select(n => $"H 0F {Cases.Word(n)} 00 00 00 00 00; D 13;")),
            Tail = $"D 13; {Close}",
        },
        ["seq-memory-read"] = Reads(7),
        ["request-memory-read"] = Reads(7) with { Tail = $"D 13; D 11 01 00 11 22 33 44 55; D 11 02 00 66 77; {Close}" },
        ["report-read-memory"] = Reads(5) with { Lead = "H 10 02 00 80 05 00 E5 AA; D 13", Tail = Close },
        ["error-10"] = Provokes("error code=10", "0D 02 00 80 07 00 00 00"),
        ["error-11"] = Provokes("reset | error code=11", "0D 02 00 80 07 00 E5 AA", "0E D8 47 33 E5 4C AA 00"),
        ["error-14"] = Provokes("error code=14", "0F 01 00 11 22 33 44 55"),
        ["error-15"] = Provokes("reset | error code=15", "0D 02 00 80 07 00 E5 AA", "0F 05 00 11 22 33 44 55"),
        ["error-16"] = new(async c => Assert.Equal(16, (await c.ReadMemoryAsync(2, 0x8000, 7).FailsAs(ErrorKind.Refused)).Code))
        {
            Settings = "read-guard=0",
        },
        ["seq-log"] = ReadsLog,
        ["seq-statistic-empty"] = new(c => c.ReadStatisticsAsync().Gives("")),
        ["request-protocol"] = new(c => c.PrintLogAsync(PanelPrintTarget.Can, PanelLogFilter.Page, 7, firstEntry: 64))
        {
            Arrange = p => p.Log = "Bild 7",
            Simulate = (p, bench, _, steps) => PrintsOnCan(p, bench, steps[0].Bytes),
        },
        ["ascii-telegram"] = new()
        {
            Events = $"printout text={Text} complete=True",
            Arrange = p => p.Log = Text,
            Simulate = (_, bench, _, steps) => AnswersLog(bench, steps),
        },
        ["ascii-lost-block"] = new(async c => Assert.Contains(
            "counted 3 blocks, and 2 came", (await c.ReadLogAsync().FailsAs(ErrorKind.BadFrame)).Message))
        {
            Lead = "H 21 01 01 00 FF FF 00 00",
            Arrange = p => p.Log = Text,
            Simulate = (_, bench, _, steps) => AnswersLog(bench, [.. steps.Skip(1)], lost: 1),
        },
    };

    public static TelegramPlay Reads(int count) =>
        new(c => c.ReadMemoryAsync(2, 0x8000, count).Gives(Seven[..count]), p => Assert.Equal(1, p.Restarts))
        {
            Arrange = p => p.WriteMemory(2, 0x8000, Seven),
            Events = "reset",
        };

    private static TelegramPlay Writes(byte[] data) =>
        new(c => c.WriteMemoryAsync(2, 0x8000, data), p => Assert.Equal([.. data, 0xFF], p.ReadMemory(2, 0x8000, data.Length + 1)))
        {
            Events = "reset",
        };

    /// <summary>
    /// The driver's own transfers make no such mistakes. An ACKNOWLEDGE that no transfer awaits reads as a restart.
    /// </summary>
    private static TelegramPlay Provokes(string events, params string[] telegrams) => new(
        Both([.. telegrams.Select(telegram => (Func<GrafSytecoClient, Task>)(c => c.SendTelegramAsync(Hex.Parse(telegram))))]),
        p => Assert.Equal((0, 0xFF), (p.Restarts, p.ReadMemory(2, 0x8000, 1)[0])))
    { Events = events };

    private static Task Raw(GrafSytecoSimulator panel, SimulatorBench bench, IReadOnlyList<ConformanceStep> steps, string telegram)
    {
        Conformance.PlaySimulator(steps, bench, _ => panel.SendTelegram(Hex.Parse(telegram)));
        return Task.CompletedTask;
    }

    /// <summary>The simulator answers at once, so its question comes before the host's.</summary>
    private static Task Interleave(GrafSytecoSimulator panel, SimulatorBench bench, IReadOnlyList<ConformanceStep> steps)
    {
        panel.AskFor(259);
        Conformance.PlaySimulator([steps[1], steps[0], steps[3], steps[2]], bench);
        return Task.CompletedTask;
    }

    /// <summary>It sends the frame without the noise, and finds one of the host's behind the same noise.</summary>
    private static Task Resync(GrafSytecoSimulator panel, SimulatorBench bench, byte[] noisy)
    {
        panel.ChooseMenuItem(5);
        Assert.Equal([noisy[3..]], bench.TakeFrames());
        bench.Tell([.. noisy[..3], .. Cases.Frame("serial", true, [0x06, 4, 0])]);
        Assert.Equal([4], panel.Pages);
        return Task.CompletedTask;
    }

    private static Task PrintsOnCan(GrafSytecoSimulator panel, SimulatorBench bench, byte[] request)
    {
        bench.Tell(request);
        Assert.Equal(bench.Carrier == Drivers.Carrier.Can
            ? (2, "")
            : (0, "Bild 7"), (bench.TakeFrames().Count, panel.PrintedElsewhere));
        return Task.CompletedTask;
    }

    private static Task AnswersLog(SimulatorBench bench, IReadOnlyList<ConformanceStep> steps, int? lost = null)
    {
        var isCan = bench.Carrier == Drivers.Carrier.Can;
        bench.Tell(Cases.Frame(isCan ? "can" : "serial", true, [0x21, 1, (byte)(isCan ? 2 : 1), 0, 0xFF, 0xFF, 0, 0]));
        Assert.Equal(steps.Select(step => step.Bytes), bench.TakeFrames().Where((_, index) => index != lost));
        return Task.CompletedTask;
    }
}
