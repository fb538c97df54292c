using static Multidrop.OmronNt.Tests.Play;

namespace Multidrop.OmronNt.Tests;

/// <summary>The meaning of the cases that are words rather than frames.</summary>
internal static class WordPlays
{
    public static Play For(ConformanceCase one) => (one.Interface(), one.Name(), one.Sizes()) switch
    {
        ("c200h-swapped", "numeral-positive", _) => Numeral(40, 12_345_678),
        ("c200h-swapped", "numeral-negative", _) => Numeral(51, -12_345_678),
        ("c200h-swapped", "report-numeral-positive", _) => Entered(52, 12_345_678),
        ("c200h-swapped", "report-numeral-negative", _) => Entered(53, -12_345_678),
        ("sysmac-bus", "numeral-positive", _) => Numeral(100, 12_345_678),
        ("sysmac-bus", "numeral-negative", var most) => Numeral(most.Numeral, -12_345_678),
        ("sysmac-bus", "report-numeral-positive", _) => Entered(100, 12_345_678),
        var (_, name, most) => Commands(name, most) ?? Tables(name, most) ?? Reports(name, most, one),
    };

    private static Play? Commands(string name, Sizes most) => name switch
    {
        "screen" => Screen(26),
        "screen-0" => Screen(0) with { Given = nt => nt.ChangeScreen(9) },
        "screen-max" => Screen(most.Screen),
        "idle" => Rejected(null),
        "reject-bcd" => Rejected(c => c.WriteAsync("screen", "01A")),
        "reject-screen-1000" => Rejected(c => c.ShowScreenAsync(1000)),
        "reject-lamp-state" => Rejected(c => c.WriteLampAsync(100, (LampState)3)),
        "reject-copy" => Rejected(c => c.CopyStringAsync(1, 2)),
        "reject-lamp-63" => Rejected(c => c.WriteLampAsync(63, LampState.Flashing)),
        "numeral-negative" => Numeral(50, -12_345_678),
        "numeral-positive" => Numeral(most.Numeral, 42),
        "numeral-middle" => Command(c => c.WriteDigitsAsync(7, 9999, 3), nt => nt.Numeral(7), 12_999_978) with
        {
            Given = nt => nt.EnterNumeral(7, 12_345_678),
        },
        "string" => Command(c => c.WriteStringAtAsync(3, 1, "OMRON PC"), nt => nt.Text(3), "OMRON PC"),
        "string-last" => Command(
            c => c.WriteStringAtAsync(most.String, most.LongestString.Length - 1, "YZ"), nt => nt.Text(most.String),
            "YZ".PadLeft(most.LongestString.Length)),
        "lamp-off" => Lamp(64, LampState.Off),
        "lamp-lit" => Lamp(100, LampState.Lit),
        "lamp-flashing" => Lamp(255, LampState.Flashing),
        "lamp-bitmap" => Command(c => c.WriteLampsAsync([0, 11, 17, 31]), Lit, "0,11,17,31"),
        "system-backlight" => Outputs(true, false, BuzzerMode.Off),
        "system-off" => Outputs(false, false, BuzzerMode.Off),
        "system-alarm" => Outputs(true, true, BuzzerMode.Intermittent),
        "system-both-buzzers" => Outputs(true, false, BuzzerMode.Continuous) with
        {
            // The driver sets only the bit that wins.
            DriverSteps = steps =>
                [steps[0] with { Bytes = [.. steps[0].Bytes.Select((one, i) => i == 2 ? (byte)(one & ~0x10) : one)] }],
        },
        "system-history" => Command(c => c.EraseHistoryAsync(), nt => (nt.History.Count, nt.IsBacklightOn), (0, true)) with
        {
            Given = EscPlays.Logged(5, "START"),
        },
        "copy-string" => Command(
            c => c.CopyStringAsync(3, most.String), nt => (nt.Text(3), nt.Text(most.String)), ("AB", "AB")) with
        {
            Given = nt => Array.ForEach(["5003 0000 0000 0000", "6001 4142 0000 0000"], words => Put(nt, words)),
        },
        "copy-numeral" => Command(
            c => c.CopyNumeralAsync(most.Numeral, 40), nt => (nt.Numeral(most.Numeral), nt.Numeral(40)), (77, 77)) with
        {
            Given = nt => nt.EnterNumeral(most.Numeral, 77),
        },
        _ => null,
    };

    private static Play? Tables(string name, Sizes most) => name switch
    {
        "lamp-bits" =>
            Command(c => Task.WhenAll(((int[])[0, 15, 17, 34, 63]).Select(lamp => c.WriteLampAsync(lamp, LampState.Lit))),
            Lit, "0,15,17,34,63"),
        "table-numeral" => Numeral(0, 12_345_678),
        "table-negative" => Numeral(127, -1_234_567) with { Settings = "numerals=128" },
        "table-string" => String(1, "OMRON PC"),
        "table-string-last" => String(most.IsLarge ? 127 : 31, most.LongestString) with { Settings = "numerals=128" },
        "table-string-0" => String(0, "OMRON PC") with { Settings = "numerals=0 strings=8" },
        "table-string-32" => String(15, "OMRON PC") with { Settings = "strings=16" },
        "table-string-128" => String(31, "OMRON PC") with { Settings = "numerals=128 strings=32" },
        _ => null,
    };

    private static Play Reports(string name, Sizes most, ConformanceCase one) => name switch
    {
        "report-touch" => Report(nt => nt.PressSwitch(255), "switch-pressed switch=255"),
        "report-key" => Report(nt => nt.PressKey(11), "key-pressed key=11"),
        "report-numeral-negative" => Entered(50, -12_345_678),
        "report-numeral-positive" => Entered(most.Numeral, 42),
        "report-touch-bitmap" => Report(nt => nt.HoldSwitches(0, 7, 17, 31), "switches-changed down=0,7,17,31"),
        "report-key-bitmap" => Report(nt => nt.HoldKeys(0, 4, 11), "keys-changed down=0,4,11"),
        "input-bits" => Report(nt => nt.HoldSwitches(3, 16, 63), "inputs-changed down=3,16,63"),
        "strobe-edge" => InTurn(
            [_ => { }, nt => nt.PressSwitch(5), nt => nt.PressSwitch(6)], "switch-pressed switch=5", "switch-pressed switch=6"),
        "status" => InTurn(
            [
                _ => { }, nt => nt.IsBatteryLow = true, nt => (nt.IsBatteryLow, nt.IsBusy) = (false, true),
                nt => (nt.IsBusy, nt["running"]) = (false, false),
            ],
            "status-changed running=True battery-low=True", "status-changed running=True battery-low=False",
            "status-changed running=False battery-low=False"),
        "self-test" => InTurn(
            [.. one.Steps.Select(step => (Action<OmronNtSimulator>)(nt => nt.HoldSwitches(Down(step))))],
            [.. one.Steps.Skip(1).Select(step => $"inputs-changed down={string.Join(',', Down(step))}")]),
        _ => throw new InvalidOperationException($"The case {name} has no play."),
    };

    /// <summary>The test lets time pass between the actions of a combined delegate.</summary>
    private static Play InTurn(Action<OmronNtSimulator>[] acts, params string[] events) =>
        Report(acts.Aggregate((all, next) => all + next), events);

    private static int[] Down(ConformanceStep step) =>
        [.. Enumerable.Range(0, 64).Where(bit => ((step.Bytes[(bit / 8) ^ 1] >> (bit % 8)) & 1) == 1)];

    private static Play Rejected(Func<OmronNtClient, Task>? call) => new()
    {
        Given = nt => nt.ChangeScreen(9),
        Refused = call,
        Calls = call is null ? c => c.WriteAlarmOutputAsync(false) : null,
        DriverSteps = steps => call is null ? [steps[0] with { Bytes = [0xD0, 0, 0x80, .. steps[0].Bytes[3..]] }] : [],
        Then = nt => Assert.Equal((9, "", ""), (nt.Screen, Lit(nt), nt.Text(2))),
    };

    private static Play Lamp(int lamp, LampState state) =>
        Command(c => c.WriteLampAsync(lamp, state), nt => nt.Lamp(lamp), state);

    private static Play Outputs(bool backlight, bool alarm, BuzzerMode buzzer) =>
        Command(
            c => c.WriteOutputsAsync(backlight, alarm, buzzer),
            nt => (nt.IsBacklightOn, nt.IsAlarmOutputOn, nt.Buzzer), (backlight, alarm, buzzer));

    private static string Lit(OmronNtSimulator nt) =>
        string.Join(',', Enumerable.Range(0, 256).Where(lamp => nt.Lamp(lamp) != LampState.Off));

    private static void Put(OmronNtSimulator nt, string words) =>
        Assert.True(nt.Image!.WriteAsync(0, Hex.Parse(words), default).AsTask().IsCompleted);
}
