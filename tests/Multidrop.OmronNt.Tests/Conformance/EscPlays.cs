using static Multidrop.OmronNt.Tests.Play;

namespace Multidrop.OmronNt.Tests;

/// <summary>The meaning of the RS-232C cases outside online transfer.</summary>
internal static class EscPlays
{
    public static Play For(string name, Sizes most) => name switch
    {
        "screen-show" => Screen(26),
        "screen-show-max" => Screen(most.Screen),
        "screen-clear" => Command(ShowNothingAsync, nt => nt.Screen, 0) with { Given = Showing(9) },
        "screen-overlay" =>
            Command(c => c.OverlayScreenAsync(171), nt => (nt.Screen, nt.Figures.Count), (171, 1)) with
            { Given = After("^401A") },
        "screen-query" => Query(Showing(most.Screen), c => c.ReadScreenAsync(), most.Screen),
        "screen-unsolicited" => Report(nt => nt.ChangeScreen(12), "screen-changed screen=12"),
        "report-before-answer" => Query(Showing(5) + Slow, c => c.ReadScreenAsync(), 5) with
        {
            Operator = nt => nt.PressSwitch(7),
            Events = ["switch-pressed switch=7"],
        },
        "string-write" => String(3, "OMRON PC"),
        "string-write-max" => String(most.String, most.LongestString),
        "string-write-8bit" => String(0, "Tür"),
        "string-surplus" => Command(WriteThenAskAsync, nt => nt.Text(1), "AB") with
        {
            DriverSteps = steps => [steps[0] with { Bytes = steps[0].Bytes[..^2] }, .. steps.Skip(1)],
        },
        "numeral4-positive" => Command(c => c.WriteDigitsAsync(58, 1234), nt => nt.Numeral(58), 1234),
        "numeral4-negative" => Command(c => c.WriteDigitsAsync(most.Numeral, -7), nt => nt.Numeral(most.Numeral), -7),
        "numeral8-positive" => Numeral(most.Numeral, 99_999_999),
        "numeral8-negative" => Numeral(50, -12_345_678),
        "numeral8-zero" => Numeral(0, 0) with { Given = After("^C00+0009") },
        "input4-positive" => Entered(16, 42, digits: 4),
        "input4-negative" => Entered(most.Numeral, -9999, digits: 4),
        "input8-positive" => Entered(100, 12_345_678),
        "input8-negative" => Entered(50, -12_345_678),
        "touch-0" => Report(nt => nt.PressSwitch(0), "switch-pressed switch=0"),
        "touch-255" => Report(nt => nt.PressSwitch(255), "switch-pressed switch=255"),
        "key-0" => Report(nt => nt.PressKey(0), "key-pressed key=0"),
        "key-11" => Report(nt => nt.PressKey(11), "key-pressed key=11"),
        "key-bitmap" => Report(nt => nt.HoldKeys(5, 6, 29, 31), "keys-changed down=5,6,29,31"),
        "touch-bitmap" => Report(TouchAndLetGo, "switches-changed down=0,3,21,27", "switches-changed down="),
        "lock-all" => Command(c => c.LockInputsAsync(), Reported, ""),
        "lock-keys" => Command(c => c.LockInputsAsync(TerminalInputs.Keys), Reported, "H"),
        "lock-touch" => Command(c => c.LockInputsAsync(TerminalInputs.Switches), Reported, "G"),
        "unlock-all" => Command(c => c.UnlockInputsAsync(), Reported, "GH") with { Given = After("^U0") },
        "unlock-keys" => Command(c => c.UnlockInputsAsync(TerminalInputs.Keys), Reported, "G") with { Given = After("^U0") },
        "unlock-touch" => Command(c => c.UnlockInputsAsync(TerminalInputs.Switches), Reported, "H") with { Given = After("^U0") },
        "lamp-off" => Lamp(0, LampState.Off) with { Given = After("^Q100") },
        "lamp-lit" => Lamp(58, LampState.Lit),
        "lamp-flashing" => Lamp(255, LampState.Flashing),
        "lamp-low-flashing" => Query(After("^Q205"), c => c.ReadLampAsync(5), LampState.Lit),
        "lamp-answer-with-cr" => Query(After("^Q13A"), c => c.ReadLampAsync(58), LampState.Lit) with
        {
            Operator = nt => nt.PressSwitch(2),
            Events = ["switch-pressed switch=2"],
        },
        "battery-good" => Query(_ => { }, c => c.ReadStatusAsync(), new(true, false, IsBatteryLow: false)),
        "battery-low" => Query(nt => nt.IsBatteryLow = true, c => c.ReadStatusAsync(), new(true, false, IsBatteryLow: true)),
        "backlight-off" => Command(c => c.WriteBacklightAsync(false), nt => nt.IsBacklightOn, false),
        "backlight-on" => Command(c => c.WriteBacklightAsync(true), nt => nt.IsBacklightOn, true) with { Given = After("^P0") },
        "buzzer-off" => Buzzer(BuzzerMode.Off) with { Given = After("^T1") },
        "buzzer-continuous" => Buzzer(BuzzerMode.Continuous),
        "buzzer-intermittent" => Buzzer(BuzzerMode.Intermittent),
        "alarm-off" =>
            Command(c => c.WriteAlarmOutputAsync(false), nt => nt.IsAlarmOutputOn, false) with
            { Given = nt => new SimulatorBench(nt).Ask("1B 5E 31") },
        "alarm-on" => Command(c => c.WriteAlarmOutputAsync(true), nt => nt.IsAlarmOutputOn, true),
        "history-erase" => Command(c => c.EraseHistoryAsync(), nt => nt.History.Count, 0) with { Given = Logged(5, "START") },
        "display-normal" => Command(c => c.InvertDisplayAsync(false), nt => nt.IsInverted, false) with { Given = After("^_1") },
        "display-inverse" => Command(c => c.InvertDisplayAsync(true), nt => nt.IsInverted, true),
        "mode-change-allow" =>
            Command(c => c.LockSystemMenuAsync(false), nt => nt.IsSystemMenuLocked, false) with { Given = After("^W1") },
        "mode-change-forbid" => Command(c => c.LockSystemMenuAsync(true), nt => nt.IsSystemMenuLocked, true),
        _ => Display(name, most),
    };

    public static Action<OmronNtSimulator> Showing(int screen) => nt =>
    {
        nt.ChangeScreen(screen);
        _ = new SimulatorBench(nt);
    };

    public static Action<OmronNtSimulator> Logged(int screen, string message) =>
        (nt => nt.RecordInHistory(screen, message)) + Showing(screen);

    private static Play Display(string name, Sizes most) => name switch
    {
        "cursor" => Command(c => c.MoveCursorAsync(0, 127), nt => nt.Cursor, new DisplayDot(0, 127)),
        "cursor-max" => Command(c => c.MoveCursorAsync(most.Corner.X, most.Corner.Y), nt => nt.Cursor, most.Corner),
        "clear" => Command(
            c => c.ClearDisplayAsync(), nt => (nt.Figures.Count, nt.Cursor.X, nt.Style.Size), (0, 8, CharacterSize.Half)) with
        {
            Given = After("^)1^401A"),
        },
        "size-normal" => Size(CharacterSize.Normal) with { Given = After("^)1") },
        "size-half" => Size(CharacterSize.Half),
        "scale-0" => Scale(CharacterEnlargement.None) with { Given = After("^*1") },
        "scale-1" => Scale(CharacterEnlargement.Tall),
        "scale-2" => Scale(CharacterEnlargement.Wide),
        "scale-3" => Scale(CharacterEnlargement.Times2),
        "scale-4" => Scale(CharacterEnlargement.Times3),
        "scale-5" => Scale(CharacterEnlargement.Times4),
        "scale-9" => Scale(CharacterEnlargement.Times8),
        "attr-normal" => Command(c => c.ResetAttributesAsync(), Look, (false, false)) with { Given = After("^\"^$") },
        "inverse-on" => Command(c => c.WriteInverseAsync(true), Look, (true, false)),
        "inverse-off" => Command(c => c.WriteInverseAsync(false), Look, (false, true)) with { Given = After("^\"^$") },
        "flash-on" => Command(c => c.WriteFlashingAsync(true), Look, (false, true)),
        "flash-off" => Command(c => c.WriteFlashingAsync(false), Look, (true, false)) with { Given = After("^\"^$") },
        "text" => Drawn(c => c.WriteTextAsync("Hello, world"), "text 0:15 Hello, world"),
        "text-max" => Drawn(c => c.WriteTextAsync(most.LongestPrint), $"text 0:15 {most.LongestPrint}"),
        "line" => Polyline([new(0, 0), most.Corner]),
        "polyline-max" => Polyline([.. Enumerable.Range(0, 41).Select(i => new DisplayDot(6 * i, 3 * i))]),
        "circle" => Drawn(c => c.DrawCircleAsync(128, 64, most.Radius), $"circle 128:64 {most.Radius}"),
        "reject-screen" => Rejected(c => c.ShowScreenAsync(most.Screen + 1)),
        "reject-buzzer" => Rejected(c => c.WriteBuzzerAsync((BuzzerMode)3)),
        "reject-numeral-digit" => Rejected(c => c.WriteAsync("numeral:0", "12A4")),
        "reject-cursor" => Rejected(c => c.MoveCursorAsync(most.Corner.X + 1, 0)),
        "reject-radius" => Rejected(c => c.DrawCircleAsync(100, 100, most.Radius + 1)),
        "reject-string-length" => Rejected(c => c.WriteStringAsync(0, most.LongestString + "e")),
        "reject-numeral-entry" => Rejected(c => c.WriteDigitsAsync(128, 1)),
        "reject-string-entry" => Rejected(c => c.WriteStringAsync(32, "A")),
        "reject-display-inverse" => Rejected(c => c.InvertDisplayAsync(true)) with { Calls = null },
        "reject-scale-9" => Rejected(c => c.WriteEnlargementAsync(CharacterEnlargement.Times8)) with { Calls = null },
        _ => TransferPlays.For(name, most),
    };

    private static Play Rejected(Func<OmronNtClient, Task> call) => Query(Showing(1), c => c.ReadScreenAsync(), 1) with
    {
        Refused = call,
        DriverSteps = steps => steps.Skip(1),
        Then = nt => Assert.Equal(
            (1, BuzzerMode.Off, 0, "", new DisplayDot(0, 15), 0, false, default(CharacterStyle)),
            (nt.Screen, nt.Buzzer, nt.Numeral(0), nt.Text(0), nt.Cursor, nt.Figures.Count, nt.IsInverted, nt.Style)),
    };

    private static Play Lamp(int lamp, LampState state) => Command(
        async client =>
        {
            await client.WriteLampAsync(lamp, state);
            Assert.Equal(state, await client.ReadLampAsync(lamp));
        },
        nt => nt.Lamp(lamp), state);

    private static Play Buzzer(BuzzerMode mode) => Command(c => c.WriteBuzzerAsync(mode), nt => nt.Buzzer, mode);

    private static Play Size(CharacterSize size) => Command(c => c.WriteCharacterSizeAsync(size), nt => nt.Style.Size, size);

    private static Play Scale(CharacterEnlargement scale) =>
        Command(c => c.WriteEnlargementAsync(scale), nt => nt.Style.Enlargement, scale);

    private static Play Drawn(Func<OmronNtClient, Task> call, string figure) =>
        Command(call, nt => Assert.Single(nt.Figures), figure);

    private static Play Polyline(DisplayDot[] dots) =>
        Drawn(c => c.DrawPolylineAsync(dots), $"polyline {string.Join(',', dots)}");

    private static (bool, bool) Look(OmronNtSimulator nt) => (nt.Style.IsInverse, nt.Style.IsFlashing);

    private static void Slow(OmronNtSimulator nt) => nt.ReplyDelay = 10.Ms();

    private static void TouchAndLetGo(OmronNtSimulator nt)
    {
        nt.HoldSwitches(0, 3, 21, 27);
        nt.HoldSwitches();
    }

    /// <summary>The codes of the reports that a key and a switch cause.</summary>
    private static string Reported(OmronNtSimulator nt)
    {
        var bench = new SimulatorBench(nt);
        nt.PressKey(1);
        nt.PressSwitch(1);
        return string.Concat(bench.TakeFrames().Select(frame => (char)frame[1]));
    }

    private static async Task ShowNothingAsync(OmronNtClient client)
    {
        await client.ShowScreenAsync(0);
        Assert.Equal(0, await client.ReadScreenAsync());
    }

    private static async Task WriteThenAskAsync(OmronNtClient client)
    {
        await client.WriteStringAsync(1, "AB");
        Assert.False((await client.ReadStatusAsync()).IsBatteryLow);
    }
}
