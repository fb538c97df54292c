using System.Text;
using Multidrop.Simulation;
using Multidrop.Testing;
using Client = Multidrop.GrafSyteco.GrafSytecoTerminalClient;
using Panel = Multidrop.GrafSyteco.GrafSytecoTerminalSimulator;

namespace Multidrop.GrafSyteco.Tests;

/// <summary>
/// The simulator begins with a screen full of x, LED 3 on, underlined blinking text, and the cursor in row 4, column 20.
/// </summary>
public sealed class TerminalConformanceTests
{
    private static readonly Vt100Cell Pen = new('a', IsUnderlined: true, Blinks: true);

    private static readonly Dictionary<string, Play> Plays = new()
    {
        ["nul"] = new(Controls(Vt100Control.Null), "nothing", At(4, 20)),
        ["bell"] = new(Controls(Vt100Control.Bell), "bell", (p, _) => Assert.True(p.IsAlarmOutputOn)),
        ["backspace"] = new(Controls(Vt100Control.Backspace), "left 1", At(4, 19)),
        ["line-feed"] = new(Controls(Vt100Control.LineFeed, Vt100Control.VerticalTab, Vt100Control.FormFeed),
            "line-feed, line-feed, line-feed", At(7, 20)),
        ["return"] = new(Controls(Vt100Control.CarriageReturn), "return", At(4, 1)),
        ["xoff-xon"] = new(Controls(Vt100Control.Xoff, Vt100Control.Xon), "xoff, xon", (_, bench) =>
            Assert.Equal("1B 5B 30 6E", bench.Ask("1B 5B 35 6E"))),
        ["cancel"] = new(null, "substitute, substitute", (p, _) =>
            Assert.Equal(new string('x', 19) + "▒▒" + new string('x', 19), p.Lines[3])),
        ["up"] = new(c => c.StepCursorAsync(Vt100Direction.Up, 2), "up 2", At(2, 20)),
        ["down"] = new(c => c.StepCursorAsync(Vt100Direction.Down, 3), "down 3", At(7, 20)),
        ["right"] = new(c => c.StepCursorAsync(Vt100Direction.Right, 12), "right 12", At(4, 32)),
        ["left"] = new(c => c.StepCursorAsync(Vt100Direction.Left), "left 1", At(4, 19)),
        ["home"] = new(Controls(Vt100Control.Home), "go-to row 1 column 1", At(1, 1)),
        ["index"] = new(Controls(Vt100Control.Index), "line-feed", At(5, 20)),
        ["reverse-index"] = new(Controls(Vt100Control.ReverseIndex), "up 1", At(3, 20)),
        ["next-line"] = new(Controls(Vt100Control.NextLine), "next-line", At(5, 1)),
        ["position"] = new(c => c.MoveCursorAsync(2, 7), "go-to row 2 column 7", At(2, 7)),
        ["erase-line"] = new(null, "erase-line to-end", Erased(139, 21)),
        ["erase-line-0"] = new(c => c.ClearLineAsync(Vt100Part.ToEnd), "erase-line to-end", Erased(139, 21)),
        ["erase-line-1"] = new(c => c.ClearLineAsync(Vt100Part.FromStart), "erase-line from-start", Erased(120, 20)),
        ["erase-line-2"] = new(c => c.ClearLineAsync(), "erase-line all", Erased(120, 40)),
        ["erase-screen"] = new(null, "erase-screen to-end", Erased(139, 181)),
        ["erase-screen-0"] = new(c => c.ClearDisplayAsync(Vt100Part.ToEnd), "erase-screen to-end", Erased(139, 181)),
        ["erase-screen-1"] = new(c => c.ClearDisplayAsync(Vt100Part.FromStart), "erase-screen from-start", Erased(0, 140)),
        ["erase-screen-2"] = new(c => c.ClearDisplayAsync(), "erase-screen all", Erased(0, 320)),
        ["reset"] = new(c => c.RestartAsync(), "reset", Erased(0, 320) + At(1, 1) + Lit() + Prints(new('a'))),
        ["leds-off"] = new(null, "led all off", Lit()),
        ["leds-off-0"] = new(c => c.ClearLedsAsync(), "led all off", Lit()),
        ["led-on"] = new(c => c.LightLedAsync(12), "led 12", Lit(3, 12)),
        ["plain"] = new(null, "style plain", Prints(new('a'))),
        ["plain-0"] = Style(Vt100Style.Plain, "plain", new('a')),
        ["underline"] = Style(Vt100Style.Underline, "underline", new('a', IsUnderlined: true)) with { Setup = "\e[m" },
        ["font-16"] = Style(Vt100Style.Large, "large", Pen with { Height = 16 }),
        ["font-32"] = Style(Vt100Style.Huge, "huge", Pen with { Height = 32 }),
        ["inverse"] = Style(Vt100Style.Inverse, "inverse", Pen with { IsInverse = true }),
        ["blink-on"] = Style(Vt100Style.Blink, "blink", new('a', Blinks: true)) with { Setup = "\e[m" },
        ["blink-off"] = Style(Vt100Style.Steady, "steady", Pen with { Blinks = false }),
        ["output-off"] = new(c => c.WriteAlarmOutputAsync(false), "alarm-output off", (p, _) => Assert.False(p.IsAlarmOutputOn))
        {
            Setup = "\e[1x",
        },
        ["output-on"] = new(c => c.WriteAlarmOutputAsync(true), "alarm-output on", (p, _) => Assert.True(p.IsAlarmOutputOn)),
        ["cursor-off"] = Looks(Vt100CursorShape.Hidden, "hidden"),
        ["cursor-block"] = Looks(Vt100CursorShape.Block, "block") with { Setup = "\e[2x" },
        ["cursor-underline"] = Looks(Vt100CursorShape.Underline, "underline"),
        ["brightness"] = new(c => c.WriteBacklightAsync(7), "brightness 7", (p, _) => Assert.Equal(7, p.Backlight)),
        ["contrast"] = new(c => c.WriteContrastAsync(23), "contrast 23", (p, _) => Assert.Equal(23, p.Contrast)),
        ["status"] = new(c => c.ReadStatusAsync().Gives(new(IsFaulty: false)), "report-status", At(4, 20)),
        ["status-fault"] = new(c => c.ReadAsync<bool>("status").Gives(false), "report-status", At(4, 20)) { IsFaulty = true },
        ["cursor-report"] = new(
            async c =>
            {
                await c.WriteAsync("at:2:7", "Hi");
                await c.ReadCursorAsync().Gives(new(2, 9));
            },
            "go-to row 2 column 7, \"Hi\", report-cursor", (p, _) => Assert.Equal("xHix", p.Lines[1][5..9])),
        ["answerback"] = new(c => c.ReadIdentityAsync().Gives(new("ITS6000")), "answerback", At(4, 20))
        {
            Tail = "H 1B 5B 35 6E; D 1B 5B 30 6E",
        },
        ["keys-function"] = Keys("f1 f2 f3 f4 f5 f6 f7 f8"),
        ["keys-keypad"] = Keys(
            "digit-0 digit-1 digit-2 digit-3 digit-4 digit-5 digit-6 digit-7 digit-8 digit-9 point sign enter backspace escape"),
        ["keys-arrows"] = Keys("up down right left"),
        ["option1-position"] = new(c => c.MoveCursorAsync(2, 7), "go-to row 2 column 7", At(2, 7)),
        ["option1-last-cell"] = new(c => c.MoveCursorAsync(8, 40), "go-to row 8 column 40", At(8, 40)),
        ["option1-erase-line"] = new(c => c.ClearLineAsync(), "erase-line all", Erased(120, 40)),
        ["option1-erase-screen"] = new(c => c.ClearDisplayAsync(), "erase-screen all", Erased(0, 320)),
        ["option1-blink-on"] = Style(Vt100Style.Blink, "blink", new('a', Blinks: true)) with { Setup = "\e[m" },
        ["option1-blink-off"] = Style(Vt100Style.Steady, "steady", Pen with { Blinks = false }),
        ["option1-keys-function"] = Keys("f1 f2 f3 f4 f5 f6 f7 f8"),
        ["option1-keys-shifted"] = Keys("escape+1 escape+2 escape+3 escape+4 escape+5 escape+6 escape+7 escape+8"),
        ["option1-keys-other"] = Keys("point sign enter"),
    };

    public static TheoryData<string> All => Cases.Of("vt100");

    [Theory]
    [MemberData(nameof(All))]
    public void TheDriverHoldsItsSideOf(string id)
    {
        var (play, plant, steps) = Load(id);
        Assert.Equal(play.Explained, Rig.Explain(plant, steps[0]));
        Conformance.PlayDriver(steps, plant, async run =>
        {
            var (client, events) = (run.Plant.Device<Client>("panel"), run.Plant.Events("panel").Gather());
            run.Script.Speak();
            await (play.Act ?? (c => c.SendBytesAsync(steps[0].Bytes)))(client);
            await run.Time.Delay(200.Ms());
            Assert.Equal(string.Join(" | ", play.Pressed.Select(key => $"key-pressed key={key}")), events.Text());
        });
    }

    [Theory]
    [MemberData(nameof(All))]
    public void TheSimulatorHoldsItsSideOf(string id) => VirtualTime.Run(time =>
    {
        var (play, plant, steps) = Load(id);
        var panel = Rig.SimulatorOf<Panel>(plant, time);
        var bench = new SimulatorBench(panel);
        panel.IsFaulty = play.IsFaulty;
        bench.Tell(Encoding.ASCII.GetBytes(
            string.Join("\r\n", Enumerable.Repeat(new string('x', 40), 8)) + "\e[3q\e[4m\e[8m\e[4;20H" + play.Setup));
        Array.ForEach(play.Pressed, panel.PressKey);
        Conformance.PlaySimulator(steps, bench);
        play.After(panel, bench);
        return Task.CompletedTask;
    });

    private static (Play, Action<PlantBuilder>, List<ConformanceStep>) Load(string id)
    {
        var play = Plays.PlayOf(id["vt100-".Length..]);
        var plant = Rig.Panel(Rig.Vt100, id.Contains("option1", StringComparison.Ordinal) ? "option=1" : "");
        return (play, plant, [.. Cases.ById[id].Steps, .. Cases.Script(play.Tail)]);
    }

    private static Func<Client, Task> Controls(params Vt100Control[] controls) =>
        client => Task.WhenAll(controls.Select(control => client.SendControlAsync(control)));

    private static Action<Panel, SimulatorBench> At(int row, int column) => (p, _) => Assert.Equal(new(row, column), p.Cursor);

    private static Action<Panel, SimulatorBench> Lit(params int[] leds) => (p, _) => Assert.Equal(leds, p.Leds);

    private static Action<Panel, SimulatorBench> Erased(int first, int count) => (p, _) =>
        Assert.Equal(Enumerable.Range(first, count),
            Enumerable.Range(0, 320).Where(cell => p.CellAt((cell / 40) + 1, (cell % 40) + 1).Character == ' '));

    private static Action<Panel, SimulatorBench> Prints(Vt100Cell expected) => (p, bench) =>
    {
        bench.Tell("\e[Ha"u8);
        Assert.Equal(expected, p.CellAt(1, 1));
    };

    private static Play Style(Vt100Style style, string name, Vt100Cell expected) =>
        new(c => c.WriteStyleAsync(style), $"style {name}", Prints(expected));

    private static Play Looks(Vt100CursorShape shape, string name) =>
        new(c => c.WriteCursorShapeAsync(shape), $"cursor-shape {name}", (p, _) => Assert.Equal(shape, p.CursorShape));

    private static Play Keys(string keys) =>
        new(_ => Task.CompletedTask, string.Join(", ", keys.Split(' ').Select(key => $"key {key}")), At(4, 20))
        {
            Pressed = keys.Split(' '),
        };

    /// <summary>Without an <paramref name="Act"/>, the case is a spelling that the driver sends only as raw bytes.</summary>
    private sealed record Play(Func<Client, Task>? Act, string Explained, Action<Panel, SimulatorBench> After)
    {
        public string Setup { get; init; } = "";

        public string Tail { get; init; } = "";

        public string[] Pressed { get; init; } = [];

        public bool IsFaulty { get; init; }
    }
}
