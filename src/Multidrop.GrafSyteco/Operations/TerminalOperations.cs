using System.Reflection;
using System.Text;
using Multidrop.Drivers;
using static Multidrop.GrafSyteco.TerminalSequence;

namespace Multidrop.GrafSyteco;

/// <summary>Bytes that have no answer. Building them checks the arguments.</summary>
internal abstract record TerminalCommand : Operation<TerminalProtocol, Done>
{
    protected const int MostBytes = 1024;

    protected static byte[] Position(int row, int column, bool isExtended)
    {
        Values.Require("row", row, 1, Rows);
        Values.Require("column", column, 1, Columns);
        return isExtended
            ? [Escape, (byte)'=', (byte)(PositionBias + row), (byte)(PositionBias + column)]
            : Csi($"{row};{column}H");
    }

    protected static byte[] Numbered(string name, int number, int least, int most, char letter)
    {
        Values.Require(name, number, least, most);
        return Csi($"{number}{letter}");
    }

    public abstract byte[] Build(bool isExtended);

    protected override void Check(TerminalProtocol device)
    {
        if (!Ascii.IsValid(Build(device.IsExtended)) && device.Setup.Format.DataBits < 8)
            throw MultidropException.Invalid("With 7 data bits the line carries only ASCII.");
    }

    protected override TimeSpan ExtraTime(TerminalProtocol device) => device.Setup.CharacterTime * Build(device.IsExtended).Length;

    protected override async ValueTask<Done> RunAsync(TerminalProtocol device, Session session)
    {
        var effect = GetType().GetCustomAttribute<OperationAttribute>()?.Effect ?? Effect.UnrepeatableWrite;
        await device.SendAsync(session, Build(device.IsExtended), effect);
        return default;
    }
}

[Operation("write-text", Effect.UnrepeatableWrite, "Shows text at the cursor, or from a row and column on.")]
internal sealed record WriteText(string Text, int? Row = null, int? Column = null) : TerminalCommand
{
    public static WriteText At(TerminalAddress address, object value) => value is string text
        ? new(text, address.Row, address.Column)
        : throw MultidropException.Invalid("The screen takes text, so the value must be a string.");

    public override byte[] Build(bool isExtended)
    {
        Values.Require("The number of characters", Text.Length, 1, MostBytes);

        // An ESC in text from elsewhere could switch the alarm output.
        if (Text.Any(letter => letter is (< ' ' and not ('\r' or '\n')) or > 'ÿ'))
        {
            throw MultidropException.Invalid(
                "Text may hold the characters 0x20 to 0xFF, CR and LF. For the rest see send-control.");
        }

        if (Row is null && Column is not null)
            throw MultidropException.Invalid("A column needs a row.");
        return [.. Row is { } row ? Position(row, Column ?? 1, isExtended) : [], .. Encoding.Latin1.GetBytes(Text)];
    }
}

[Operation("move-cursor", Effect.RepeatableWrite, "Puts the cursor on a row, 1 to 8, and a column, 1 to 40.")]
internal sealed record MoveTerminalCursor(int Row, int Column) : TerminalCommand
{
    public override byte[] Build(bool isExtended) => Position(Row, Column, isExtended);
}

[Operation("step-cursor", Effect.UnrepeatableWrite, "Moves the cursor by rows or columns.")]
internal sealed record StepCursor(Vt100Direction Direction, int Count = 1) : TerminalCommand
{
    public override byte[] Build(bool isExtended) =>
        Numbered("count", Count, 1, 99, (char)('A' + (int)Telegrams.Known(Direction)));
}

[Operation("clear-line", Effect.RepeatableWrite, "Clears the cursor's row, or part of it.")]
internal sealed record ClearLine(Vt100Part Part = Vt100Part.All) : TerminalCommand
{
    public override byte[] Build(bool isExtended) =>
        isExtended && Part == Vt100Part.All ? [Escape, (byte)'T'] : Csi($"{(int)Telegrams.Known(Part)}K");
}

[Operation("clear-display", Effect.RepeatableWrite, "Clears the screen, or part of it.")]
internal sealed record ClearDisplay(Vt100Part Part = Vt100Part.All) : TerminalCommand
{
    public override byte[] Build(bool isExtended) =>
        isExtended && Part == Vt100Part.All ? [Escape, (byte)'+'] : Csi($"{(int)Telegrams.Known(Part)}J");
}

[Operation("write-style", Effect.RepeatableWrite, "Changes how the following text looks.")]
internal sealed record WriteStyle(Vt100Style Style) : TerminalCommand
{
    public override byte[] Build(bool isExtended) => isExtended && Style is Vt100Style.Blink or Vt100Style.Steady
        ? [Escape, (byte)(Style == Vt100Style.Blink ? 'j' : 'k')]
        : Csi($"{(int)Telegrams.Known(Style)}m");
}

[Operation("write-cursor-shape", Effect.RepeatableWrite, "Hides the cursor, or shows it as a block or an underline.")]
internal sealed record WriteCursorShape(Vt100CursorShape Shape) : TerminalCommand
{
    public override byte[] Build(bool isExtended) => Csi($"{(int)Telegrams.Known(Shape)}x");
}

[Operation("light-led", Effect.RepeatableWrite, "Switches one LED on. They go off only all together.")]
internal sealed record LightLed(int Led) : TerminalCommand
{
    public override byte[] Build(bool isExtended) => Numbered("led", Led, 1, 99, 'q');
}

[Operation("clear-leds", Effect.RepeatableWrite, "Switches all LEDs off.")]
internal sealed record ClearTerminalLeds : TerminalCommand
{
    public override byte[] Build(bool isExtended) => Csi($"0q");
}

[Operation("write-alarm-output", Effect.RepeatableWrite, "Switches the alarm output.")]
internal sealed record WriteTerminalAlarmOutput(bool On) : TerminalCommand
{
    public override byte[] Build(bool isExtended) => Csi($"{(On ? 1 : 0)}x");
}

[Operation("write-backlight", Effect.RepeatableWrite, "Sets the brightness, 0 to 7.")]
internal sealed record WriteTerminalBacklight(int Level) : TerminalCommand
{
    public override byte[] Build(bool isExtended) => Numbered("level", Level, 0, 7, 'l');
}

[Operation("write-contrast", Effect.RepeatableWrite, "Sets the contrast, 0 to 23.")]
internal sealed record WriteContrast(int Level) : TerminalCommand
{
    public override byte[] Build(bool isExtended) => Numbered("level", Level, 0, 23, 'c');
}

[Operation(
    "send-control", Effect.UnrepeatableWrite, "Sends a control character or a sequence without numbers, such as bell or home.")]
internal sealed record SendControl(Vt100Control Control) : TerminalCommand
{
    public override byte[] Build(bool isExtended) => Telegrams.Known(Control) switch
    {
        Vt100Control.Home => Csi($"H"),
        > (Vt100Control)Escape => [Escape, (byte)Control],
        _ => [(byte)Control],
    };
}

[Operation("send-bytes", Effect.UnrepeatableWrite, "Sends any bytes as they are.")]
internal sealed record SendBytes(byte[] Bytes) : TerminalCommand
{
    public override byte[] Build(bool isExtended)
    {
        Values.Require("The number of bytes", Bytes.Length, 1, MostBytes);
        return Bytes;
    }
}

[Operation("restart", Effect.RepeatableWrite, "Resets the terminal: its screen, cursor, style, LEDs and alarm output.")]
internal sealed record RestartTerminal : TerminalCommand
{
    public override byte[] Build(bool isExtended) => [Escape, (byte)'c'];
}

[Operation("read-status", Effect.Read, "Reads whether the panel finds itself in order.")]
internal sealed record ReadTerminalStatus : Operation<TerminalProtocol, Vt100Status>
{
    protected override async ValueTask<Vt100Status> RunAsync(TerminalProtocol device, Session session) =>
        new(IsFaulty: TerminalInput.StatusIn((await device.AskAsync(session, isForCursor: false)).Span) != true);
}

[Operation("read-cursor", Effect.Read, "Reads the cursor's row and column.")]
internal sealed record ReadTerminalCursor : Operation<TerminalProtocol, Vt100Cursor>
{
    protected override async ValueTask<Vt100Cursor> RunAsync(TerminalProtocol device, Session session) =>
        TerminalInput.CursorIn((await device.AskAsync(session, isForCursor: true)).Span)
        ?? throw new MultidropException(ErrorKind.BadFrame, "The answer is no cursor position.");
}

[Operation("read-identity", Effect.Read, "Reads the text with which the panel names itself.")]
internal sealed record ReadTerminalIdentity : Operation<TerminalProtocol, Vt100Identity>
{
    protected override async ValueTask<Vt100Identity> RunAsync(TerminalProtocol device, Session session) =>
        new(await device.ReadAnswerbackAsync(session));
}
