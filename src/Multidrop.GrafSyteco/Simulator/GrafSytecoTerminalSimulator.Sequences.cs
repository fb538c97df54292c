using System.Text;
using static Multidrop.GrafSyteco.TerminalSequence;

namespace Multidrop.GrafSyteco;

// What each character and sequence of the host does.
public sealed partial class GrafSytecoTerminalSimulator
{
    /// <summary>Returns the unfinished sequence at the end.</summary>
    private ReadOnlySpan<byte> ObeyAll(ReadOnlySpan<byte> input)
    {
        for (; Parse(input, isExtended) is { } sequence; input = input[sequence.Length..])
            Obey(sequence);
        return input;
    }

    private void Obey(TerminalSequence sequence)
    {
        Move(sequence);
        Paint(sequence);
        Control(sequence);
    }

    private void Move(TerminalSequence sequence)
    {
        var ((row, column), count) = (Cursor, sequence.Number);
        if (sequence.Act is TerminalAct.LineFeed or TerminalAct.NextLine && row == Rows)
        {
            cells.AsSpan(Columns).CopyTo(cells);
            cells.AsSpan((Rows - 1) * Columns).Fill(Blank);
        }

        if (sequence.Act is TerminalAct.Print or TerminalAct.Substitute)
            cells[Place] = pen with { Character = sequence.Act == TerminalAct.Print ? (char)count : SubstituteMark };
        (row, column) = sequence.Act switch
        {
            TerminalAct.Print or TerminalAct.Substitute => (row, column + 1),
            TerminalAct.Up => (row - count, column),
            TerminalAct.Down => (row + count, column),
            TerminalAct.Right => (row, column + count),
            TerminalAct.Left => (row, column - count),
            TerminalAct.LineFeed => (row + 1, column),
            TerminalAct.Return => (row, 1),
            TerminalAct.NextLine => (row + 1, 1),
            TerminalAct.GoTo => (count, sequence.Column),
            TerminalAct.Reset => (1, 1),
            _ => (row, column),
        };
        Cursor = new(Math.Clamp(row, 1, Rows), Math.Clamp(column, 1, Columns));
    }

    private void Paint(TerminalSequence sequence)
    {
        if (sequence.Act is TerminalAct.EraseLine or TerminalAct.EraseScreen)
        {
            var (start, end) = sequence.Act == TerminalAct.EraseLine
                ? ((Cursor.Row - 1) * Columns, Cursor.Row * Columns)
                : (0, cells.Length);
            var part = (Vt100Part)sequence.Number;
            cells.AsSpan((part == Vt100Part.ToEnd ? Place : start)..(part == Vt100Part.FromStart ? Place + 1 : end)).Fill(Blank);
        }

        pen = sequence.Act != TerminalAct.Style ? pen : (Vt100Style)sequence.Number switch
        {
            Vt100Style.Underline => pen with { IsUnderlined = true },
            Vt100Style.Large => pen with { Height = 16 },
            Vt100Style.Huge => pen with { Height = 32 },
            Vt100Style.Inverse => pen with { IsInverse = true },
            Vt100Style.Blink => pen with { Blinks = true },
            Vt100Style.Steady => pen with { Blinks = false },
            _ => Blank,
        };
    }

    private void Control(TerminalSequence sequence)
    {
        switch (sequence.Act)
        {
            case TerminalAct.Answerback:
                Send(Encoding.Latin1.GetBytes([.. Answerback.Take(20)]));
                break;
            case TerminalAct.ReportStatus:
                Send(Csi($"{(IsFaulty ? 3 : 0)}n"));
                break;
            case TerminalAct.ReportCursor:
                Send(Csi($"{Cursor.Row};{Cursor.Column}R"));
                break;
            case TerminalAct.Xon or TerminalAct.Xoff:
                isPaused = sequence.Act == TerminalAct.Xoff;
                while (!isPaused && held.TryDequeue(out var bytes))
                    Send(bytes);
                break;
            case TerminalAct.Bell:
                rangAt = Time.GetTimestamp();
                break;
            case TerminalAct.Led when sequence.Number > 0:
                leds.Add(sequence.Number);
                break;
            case TerminalAct.Led:
                leds.Clear();
                break;
            case TerminalAct.AlarmOutput:
                output = sequence.Number == 1;
                break;
            case TerminalAct.CursorShape:
                CursorShape = (Vt100CursorShape)sequence.Number;
                break;
            case TerminalAct.Brightness:
                Backlight = sequence.Number;
                break;
            case TerminalAct.Contrast:
                Contrast = sequence.Number;
                break;
            case TerminalAct.Reset:
                Array.Fill(cells, Blank);
                leds.Clear();
                (pen, output, rangAt, CursorShape) = (Blank, false, null, Vt100CursorShape.Block);
                break;
        }
    }
}
