using System.Reflection;
using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>One telegram that has no answer. Building it checks its arguments.</summary>
internal abstract record PanelCommand : Operation<PanelProtocol, Done>
{
    /// <summary>The operations that also reach a panel through a memory image.</summary>
    public static readonly IReadOnlyList<Type> Shared =
    [
        typeof(ReadStatus), typeof(ReadKeys), typeof(ReadLeds),
        typeof(ShowPage), typeof(ShowPriorityPage), typeof(HidePage), typeof(ShowMessage), typeof(HideMessage),
        typeof(WriteLed), typeof(WriteLeds), typeof(ClearLeds), typeof(WriteAlarmOutput), typeof(WriteBacklight),
        typeof(WriteParameter), typeof(WriteMenuKeys), typeof(SendTelegram),
    ];

    private bool staysInMemory;

    protected override bool WorksOffline => staysInMemory;

    public abstract Telegram Build(PanelModel model);

    protected override void Check(PanelProtocol device)
    {
        var telegram = Build(device.Model);
        device.Check(telegram);
        staysInMemory = device.StaysInMemory(telegram);
    }

    protected override async ValueTask<Done> RunAsync(PanelProtocol device, Session session)
    {
        var effect = GetType().GetCustomAttribute<OperationAttribute>()?.Effect ?? Effect.UnrepeatableWrite;
        await device.SendAsync(session, Build(device.Model), effect);
        return default;
    }
}

/// <summary>Page 0 has a flag in most memory images, but no telegram takes it.</summary>
internal abstract record PageCommand(int Page) : PanelCommand
{
    protected abstract Code Code { get; }

    public override Telegram Build(PanelModel model) => Telegram.WithNumber(Code, Page);

    protected override void Check(PanelProtocol device)
    {
        Values.Require("page", Page, device.HasFlagFor(Telegram.WithNumber(Code, 0)) ? 0 : 1, Telegrams.HighestNumber);
        base.Check(device);
    }
}

[Operation("show-page", Effect.RepeatableWrite, "Activates a page.")]
internal sealed record ShowPage(int Page) : PageCommand(Page)
{
    protected override Code Code => Code.PageOn;
}

[Operation("show-priority-page", Effect.RepeatableWrite, "Shows a page at once, whatever the operator is doing.")]
internal sealed record ShowPriorityPage(int Page) : PageCommand(Page)
{
    protected override Code Code => Code.PrioPageOn;
}

[Operation("hide-page", Effect.RepeatableWrite, "Deactivates a page or a priority page.")]
internal sealed record HidePage(int Page) : PageCommand(Page)
{
    protected override Code Code => Code.PageOff;
}

[Operation("show-message", Effect.RepeatableWrite, "Activates a message.")]
internal sealed record ShowMessage(int Message) : PanelCommand
{
    public override Telegram Build(PanelModel model) => Telegrams.Message(Code.MessageOn, Message);
}

[Operation("hide-message", Effect.RepeatableWrite, "Deactivates a message.")]
internal sealed record HideMessage(int Message) : PanelCommand
{
    public override Telegram Build(PanelModel model) => Telegrams.Message(Code.MessageOff, Message);
}

[Operation("write-variable", Effect.RepeatableWrite, "Sends a variable's 32 bits to the panel.")]
internal sealed record WriteVariable(int Handle, int Value) : PanelCommand
{
    protected override string Subject => FormattableString.Invariant($"var:{Handle}");

    public override Telegram Build(PanelModel model) => Telegrams.Value(Code.SetValue, Handle, Value);
}

[Operation("write-led", Effect.RepeatableWrite, "Switches one of the LEDs 1 to 64.")]
internal sealed record WriteLed(int Led, bool On = true) : PanelCommand
{
    public override Telegram Build(PanelModel model) => Telegrams.Led(Led, On);
}

[Operation("write-leds", Effect.RepeatableWrite, "Changes a group of eight LEDs; group 0 is the LEDs 1 to 8.")]
internal sealed record WriteLeds(int Group, int Mask, LedMaskMode Mode = LedMaskMode.Assign) : PanelCommand
{
    public override Telegram Build(PanelModel model) => Telegrams.LedGroup(Group, Mask, Mode);
}

[Operation("clear-leds", Effect.RepeatableWrite, "Switches all LEDs off.")]
internal sealed record ClearLeds : PanelCommand
{
    public override Telegram Build(PanelModel model) => new(Code.SetLed, (int)LedCommand.AllOff);
}

[Operation("write-alarm-output", Effect.RepeatableWrite, "Switches the alarm output.")]
internal sealed record WriteAlarmOutput(bool On) : PanelCommand
{
    public override Telegram Build(PanelModel model) => Parameters.Write(model, PanelParameter.AlarmOutput, On ? 1 : 0);
}

[Operation("write-backlight", Effect.RepeatableWrite, "Sets the brightness, 0 to 7.")]
internal sealed record WriteBacklight(int Level) : PanelCommand
{
    public override Telegram Build(PanelModel model)
    {
        Values.Require("level", Level, 0, Parameters.Brightest);
        return Parameters.Write(model, PanelParameter.Backlight, Level);
    }
}

[Operation("write-parameter", Effect.RepeatableWrite, "Sets the contrast, a roll time or another parameter.")]
internal sealed record WriteParameter(PanelParameter Parameter, int Value) : PanelCommand
{
    public override Telegram Build(PanelModel model) => Parameters.Write(model, Parameter, Value);
}

[Operation("write-menu-keys", Effect.RepeatableWrite, "Chooses the keys that work the menus, by their numbers.")]
internal sealed record WriteMenuKeys(int Escape, int Left, int Right, int Down, int Up, int Enter) : PanelCommand
{
    public override Telegram Build(PanelModel model) => Parameters.WriteMenuKeys(model, Escape, Left, Right, Down, Up, Enter);
}

[Operation("write-buzzer", Effect.UnrepeatableWrite, "Sounds the buzzer: steadily, for one on-time, or count times on and off.")]
internal sealed record WriteBuzzer(BuzzerVolume Volume, TimeSpan? OnTime = null, TimeSpan? OffTime = null, int Count = 0)
    : PanelCommand
{
    public override Telegram Build(PanelModel model) =>
        Parameters.Sound(Volume, OnTime.GetValueOrDefault(), OffTime.GetValueOrDefault(), Count);
}

[Operation("write-status-reports", Effect.RepeatableWrite, "Switches the panel's own status reports on or off.")]
internal sealed record WriteStatusReports(bool On = true) : PanelCommand
{
    public override Telegram Build(PanelModel model) => new(On ? Code.EnableReportStatus : Code.DisableReportStatus);
}

[Operation("write-clock", Effect.UnrepeatableWrite, "Sets the clock to a local time, such as 2026-01-05T08:00:00.")]
internal sealed record WriteClock(DateTime Time, DayOfWeek? Weekday = null) : PanelCommand
{
    public override Telegram Build(PanelModel model) =>
        new PanelClock(Time, Weekday ?? Time.DayOfWeek).ToTelegram(Code.WriteClock);
}

[Operation("init-can", Effect.RepeatableWrite, "Has the panel start its CAN controller anew.")]
internal sealed record InitCan : PanelCommand
{
    public override Telegram Build(PanelModel model) => new(Code.CanInit, 0);
}

[Operation("send-telegram", Effect.UnrepeatableWrite, "Sends any telegram, D0 first. What comes back is an event.")]
internal sealed record SendTelegram(byte[] Bytes) : PanelCommand
{
    protected override bool IsDestructive => Bytes is [var first, ..] && (Code)first is var code
        && (MemoryTelegrams.IsAboutMemory(code) || code == Code.Reset
            || (code is Code.RequestProtocol or Code.RequestStatistic && Bytes.ElementAtOrDefault(1) == PrintTelegrams.Clear));

    public override Telegram Build(PanelModel model)
    {
        Values.Require("The number of bytes", Bytes.Length, 1, Telegram.Size);
        var telegram = Telegram.From(Bytes);
        return TelegramLayout.IsWhole(telegram)
            ? telegram
            : throw MultidropException.Invalid($"The bytes are too few for {TelegramLayout.NameOf(telegram.Code)}.");
    }
}
