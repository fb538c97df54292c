using Multidrop.Testing;

namespace Multidrop.GrafSyteco.Tests;

internal static partial class TelegramPlays
{
    public static readonly TimeSpan Runtime = TimeSpan.FromSeconds(1228835);

    private static readonly PanelDrawing Rectangle = new(PanelShape.Rectangle, 10, 0, 130, 30);
    private static readonly PanelDrawing Disc = new(PanelShape.Disc, 60, 32, 20) { IsDynamic = true, IsDirect = true };
    private static readonly AreaMove Move = new(10, 0, 20, 8, 40, 16);
    private static readonly PanelCursor MenuItem = new(PanelCursorMode.MenuItem, Number: 10, Function: PanelMenuFunction.SendIndex);
    private static readonly PanelClock Summer = new(new(2001, 5, 12, 14, 24, 32), DayOfWeek.Tuesday);

    /// <summary>The telegrams of the host that have no answer.</summary>
    public static Dictionary<string, TelegramPlay> Commands() => new()
    {
        ["set-value"] = Variable(16, 544),
        ["set-value-32-bit"] = Variable(65500, 0x12345678),
        ["set-value-negative"] = Variable(1, -2),
        ["message-on"] = Message(274),
        ["start-byte-in-data"] = Message(2827),
        ["message-off"] = new(Both(c => c.ShowMessageAsync(3), c => c.HideMessageAsync(3)), p => Assert.Empty(p.Messages))
        {
            Lead = "H 04 03 00",
        },
        ["page-on"] = Page(4),
        ["page-on-9999"] = Page(9999),
        ["start-byte-as-checksum"] = Page(9),
        ["page-off"] = new(Both(c => c.ShowPageAsync(7), c => c.HidePageAsync(7)), p => Assert.Empty(p.Pages))
        {
            Lead = "H 06 07 00",
        },
        ["prio-page-on"] = new(c => c.ShowPriorityPageAsync(100), p => Assert.Equal([100], p.PriorityPages)),
        ["enable-report-status"] = new(c => c.WriteStatusReportsAsync(true), p => Assert.True(p.ReportsStatus)),
        ["disable-report-status"] = new(c => c.WriteStatusReportsAsync(false), p => Assert.False(p.ReportsStatus))
        {
            Arrange = p => p.ReportsStatus = true,
        },
        ["write-param"] = Parameter(PanelParameter.TimeZone, 13, 1),
        ["write-param-0"] = Parameter(PanelParameter.SoftKeyMask, 0, 0x7E),
        ["write-param-1"] = Parameter(PanelParameter.Contrast, 1, 23),
        ["write-param-2"] = Parameter(PanelParameter.Backlight, 2, 7),
        ["write-param-3"] = Parameter(PanelParameter.StatusLine, 3, 2) with { Settings = "model=its61" },
        ["write-param-4"] = Parameter(PanelParameter.StatusLineRow, 4, 7) with { Settings = "model=its61" },
        ["write-param-5"] = Parameter(PanelParameter.MessageRollTime, 5, 32),
        ["write-param-6"] = Parameter(PanelParameter.PageRollTime, 6, 5),
        ["write-param-7"] =
            new(c => c.WriteMenuKeysAsync(2, 3, 4, 5, 6, 7), p => Assert.Equal([2, 3, 4, 5, 6, 7], p.ReadParameter(7))),
        ["write-param-8"] = new(c => c.WriteAlarmOutputAsync(true), p => Assert.True(p.IsAlarmOutputOn)),
        ["write-param-9"] = Parameter(PanelParameter.ReportEveryStep, 9, 1),
        ["write-param-10"] = Parameter(PanelParameter.KeyboardLayout, 10, 1),
        ["write-param-11"] = Parameter(PanelParameter.FontBank, 11, 1),
        ["write-param-12"] =
            new(c => c.WriteParameterAsync(PanelParameter.BlinkTime, 300), p => Assert.Equal([44, 1], p.ReadParameter(12))),
        ["write-param-14"] = Parameter(PanelParameter.RedrawAlways, 14, 1),
        ["write-param-15"] = new(c =>
            c.WriteBuzzerAsync(BuzzerVolume.Loud, 100.Ms(), 200.Ms(), 5), p => Assert.Equal([3, 10, 20, 5], p.ReadParameter(15))),
        ["set-led"] = Leds(c => c.WriteLedsAsync(0, 0x33), 1, 2, 5, 6, 16),
        ["set-led-all-off"] = Leds(c => c.ClearLedsAsync()),
        ["set-led-and"] = Leds(c => c.WriteLedsAsync(1, 0x7F, LedMaskMode.And), 1, 3),
        ["set-led-or"] = Leds(c => c.WriteLedsAsync(7, 0x80, LedMaskMode.Or), 1, 3, 16, 64),
        ["set-led-one-on"] = Leds(c => c.WriteLedAsync(64, true), 1, 3, 16, 64),
        ["set-led-one-off"] = Leds(c => c.WriteAsync("led:1", false), 3, 16),
        ["write-clock"] = new(c => c.WriteClockAsync(Summer.Time, Summer.Weekday), p => Assert.Equal(Summer, p.Clock)),
        ["request-statistic"] = new(
            c => c.PrintStatisticsAsync(PanelPrintTarget.Printer, PanelStatisticsFilter.Message, 1),
            p => Assert.Equal("3 times", p.PrintedElsewhere))
        {
            Arrange = p => p.Statistics = "3 times",
        },
        ["log-cancel"] = Harmless(c => c.CancelLogAsync()),
        ["statistic-cancel"] = Harmless(c => c.CancelStatisticsAsync()),
        ["can-init"] = Harmless(c => c.InitCanAsync()),
        ["write-cursor-position"] = Cursor(MenuItem),
        ["cursor-xy"] = Cursor(new(PanelCursorMode.Cell, Column: 12, Row: 3)),
        ["cursor-handle"] = Cursor(new(PanelCursorMode.SetPoint, Number: 288)),
        ["execute-menu"] = new(c => c.PressKeyAsync("enter"))
        {
            Arrange = p => p.Cursor = MenuItem,
            Tail = "D 25 0A 00",
            Events = "menu-chosen index=10",
        },
        ["menu-on"] =
            new(c => c.ShowMenuAsync(2), p => Assert.Equal(new(2, 0, PanelMenuKeys.None, PanelState.ChoosingMenuItem), p.Status)),
        ["menu-clear"] = new(Both(c => c.ShowMenuAsync(2), c => c.HideMenusAsync()),
            p => Assert.Equal(new(0, 0, PanelMenuKeys.None, PanelState.Idle), p.Status))
        {
            Lead = "H 2B 02 00",
        },
        ["write-keycode"] = new(c => c.TypeTextAsync("A"), p => Assert.Equal("A", p.TypedText)),
        ["draw"] = new(c => c.DrawShapeAsync(Rectangle), p => Assert.Equal([Rectangle], p.Drawings)) { Settings = "model=its62" },
        ["draw-disc"] = new(c => c.DrawShapeAsync(Disc), p => Assert.Equal([Disc], p.Drawings)),
        ["draw-move"] = new(c => c.MoveAreaAsync(10, 0, 20, 8, 40, 16), p => Assert.Equal([Move], p.AreaMoves)),
    };

    public static Func<GrafSytecoClient, Task> Both(params Func<GrafSytecoClient, Task>[] calls) => async client =>
    {
        foreach (var call in calls)
            await call(client);
    };

    private static TelegramPlay Variable(int handle, int value) =>
        new(c => c.WriteVariableAsync(handle, value), p => Assert.Equal(value, p[handle]));

    private static TelegramPlay Page(int page) => new(c => c.ShowPageAsync(page), p => Assert.Equal(page, p.Status.Page));

    private static TelegramPlay Message(int message) =>
        new(c => c.ShowMessageAsync(message), p => Assert.Equal(message, p.Status.Message));

    private static TelegramPlay Cursor(PanelCursor cursor) =>
        new(c => c.MoveCursorAsync(cursor), p => Assert.Equal(cursor, p.Cursor));

    private static TelegramPlay Parameter(PanelParameter parameter, int number, byte value) =>
        new(c => c.WriteParameterAsync(parameter, value), p => Assert.Equal([value], p.ReadParameter(number)));

    /// <summary>Begins with the LEDs 1, 3 and 16 on.</summary>
    private static TelegramPlay Leds(Func<GrafSytecoClient, Task> act, params int[] expected) =>
        new(Both(c => c.WriteLedsAsync(0, 5), c => c.WriteLedAsync(16, true), act), p => Assert.Equal(expected, p.Leds))
        {
            Lead = "H 16 03 00 05; H 16 04 10",
        };

    /// <summary>A command that neither prints nor erases.</summary>
    private static TelegramPlay Harmless(Func<GrafSytecoClient, Task> act) =>
        new(act, p => Assert.Equal(("log", "statistics", ""), (p.Log, p.Statistics, p.PrintedElsewhere)))
        {
            Arrange = p => (p.Log, p.Statistics) = ("log", "statistics"),
        };
}
