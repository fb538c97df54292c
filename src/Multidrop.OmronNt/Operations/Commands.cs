using System.Reflection;
using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>Something to tell a terminal. Each host interface has its own translation of it.</summary>
internal abstract record Command : Operation<TerminalProtocol, Done>
{
    private bool staysInMemory;

    internal Effect Effect => Entry.Effect;

    protected override bool WorksOffline => staysInMemory;

    private OperationAttribute Entry =>
        GetType().GetCustomAttribute<OperationAttribute>()
            ?? throw new InvalidOperationException("A command needs its attribute.");

    internal MultidropException Unsupported() => MultidropException.Invalid(
        $"This host interface has no command for '{Entry.Name}'. 'multidrop call' lists what it can do.");

    /// <summary>Checks it against a device, whose settings also decide whether it needs the terminal at all.</summary>
    internal Command For(TerminalProtocol device)
    {
        device.Check(this);
        staysInMemory = device.StaysInMemory(this);
        return this;
    }

    protected sealed override void Check(TerminalProtocol device) => For(device);

    protected sealed override TimeSpan ExtraTime(TerminalProtocol device) => device.TimeFor(this);

    protected sealed override async ValueTask<Done> RunAsync(TerminalProtocol device, Session session)
    {
        await device.RunAsync(this, session);
        return default;
    }
}

[Operation("show-screen", Effect.RepeatableWrite, "Clears the display and shows a screen; 0 only clears.")]
internal sealed record ShowScreen(int Screen) : Command;

[Operation("overlay-screen", Effect.RepeatableWrite, "Draws a screen over the current one.")]
internal sealed record OverlayScreen(int Screen) : Command;

[Operation("write-numeral", Effect.RepeatableWrite, "Writes an entry of the numeral table, up to eight digits with a sign.")]
internal sealed record WriteNumeral(int Entry, int Value) : Command;

[Operation("write-digits", Effect.RepeatableWrite,
    "Replaces a numeral's sign and four of its digits, upward from digit (1 = units).")]
internal sealed record WriteDigits(int Entry, int Value, int Digit = 1) : Command;

[Operation("write-string", Effect.RepeatableWrite, "Replaces an entry of the string table.")]
internal sealed record WriteString(int Entry, string Text) : Command;

[Operation("write-string-bytes", Effect.RepeatableWrite, "Replaces a string entry with the terminal's own codes, such as marks.")]
internal sealed record WriteStringBytes(int Entry, byte[] Bytes) : Command;

[Operation("write-string-at", Effect.RepeatableWrite, "Overwrites part of a string entry, from a position counted from 1.")]
internal sealed record WriteStringAt(int Entry, int Position, string Text) : Command;

[Operation("copy-numeral", Effect.UnrepeatableWrite, "Copies one numeral entry to another.")]
internal sealed record CopyNumeral(int From, int To) : Command;

[Operation("copy-string", Effect.UnrepeatableWrite, "Copies one string entry to another.")]
internal sealed record CopyString(int From, int To) : Command;

[Operation("write-lamp", Effect.RepeatableWrite, "Sets how a lamp or touch switch is shown.")]
internal sealed record WriteLamp(int Lamp, LampState State) : Command;

[Operation("write-lamps", Effect.RepeatableWrite, "Of lamps 0 to 11 and 16 to 31, lights these and darkens the rest.")]
internal sealed record WriteLamps(IReadOnlyList<int> Lit) : Command;

[Operation("write-backlight", Effect.RepeatableWrite, "Switches the backlight.")]
internal sealed record WriteBacklight(bool On) : Command;

[Operation("write-buzzer", Effect.RepeatableWrite, "Sounds or stops the buzzer.")]
internal sealed record WriteBuzzer(BuzzerMode Mode) : Command;

[Operation("write-alarm-output", Effect.RepeatableWrite, "Switches the alarm output.")]
internal sealed record WriteAlarmOutput(bool On) : Command;

[Operation("write-outputs", Effect.RepeatableWrite, "Writes the backlight, the alarm output and the buzzer together.")]
internal sealed record WriteOutputs(bool Backlight, bool Alarm, BuzzerMode Buzzer) : Command;

[Operation("erase-history", Effect.Destructive, "Erases the display history.")]
internal sealed record EraseHistory : Command;

[Operation("lock-inputs", Effect.RepeatableWrite, "Stops the reports of function keys, touch switches or both.")]
internal sealed record LockInputs(TerminalInputs Inputs = TerminalInputs.All) : Command;

[Operation("unlock-inputs", Effect.RepeatableWrite, "Has locked inputs reported again.")]
internal sealed record UnlockInputs(TerminalInputs Inputs = TerminalInputs.All) : Command;

[Operation("invert-display", Effect.RepeatableWrite, "Shows the whole display inverse or normal (NT600M).")]
internal sealed record InvertDisplay(bool On) : Command;

[Operation("lock-system-menu", Effect.RepeatableWrite,
    "Forbids or allows leaving RUN from the system menu; acts with SW1-6 off.")]
internal sealed record LockSystemMenu(bool On) : Command;
