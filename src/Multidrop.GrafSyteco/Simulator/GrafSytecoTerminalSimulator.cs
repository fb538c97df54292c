using System.Text;
using Multidrop.Simulation;
using static Multidrop.GrafSyteco.TerminalSequence;

namespace Multidrop.GrafSyteco;

/// <summary>
/// A panel in VT100 mode, with 8 rows of 40 cells in any font. The cursor stops at the edges, text does not wrap, and a line
/// feed in the last row scrolls.
/// </summary>
public sealed class GrafSytecoTerminalSimulator : Simulator
{
    private const int MostHeld = 256;
    private const char SubstituteMark = '▒';

    private static readonly TimeSpan BellTime = TimeSpan.FromMilliseconds(500);
    private static readonly TerminalCell Blank = new(' ');

    private readonly bool isExtended;
    private readonly TerminalCell[] cells = [.. Enumerable.Repeat(Blank, Rows * Columns)];
    private readonly SortedSet<int> leds = [];
    private readonly Queue<byte[]> held = [];
    private SimulatorPort? port;
    private byte[] unread = [];
    private TerminalCell pen = Blank;
    private long? rangAt;
    private bool output;
    private bool isPaused;
    private long animatedTurn = -1;

    internal GrafSytecoTerminalSimulator(bool isExtended, TimeProvider time)
        : base(time) => this.isExtended = isExtended;

    /// <summary>How long the panel waits before it sends.</summary>
    public TimeSpan ReplyDelay { get; set; }

    /// <summary>What it answers to ENQ; the first 20 characters count.</summary>
    public string Answerback { get; set; } = "ITS6000";

    /// <summary>Whether it reports a fault when asked for its status.</summary>
    public bool IsFaulty { get; set; }

    /// <summary>The cursor's place.</summary>
    public TerminalCursor Cursor { get; private set; } = new(1, 1);

    /// <summary>How the cursor looks.</summary>
    public CursorShape CursorShape { get; private set; } = CursorShape.Block;

    /// <summary>0 to 7.</summary>
    public int Brightness { get; private set; } = 4;

    /// <summary>0 to 23.</summary>
    public int Contrast { get; private set; } = 12;

    /// <summary>Whether the alarm output is on, by its sequence or for half a second after a bell.</summary>
    public bool AlarmOutput => Locked(() => output || (rangAt is { } moment && Time.GetElapsedTime(moment) < BellTime));

    /// <summary>The LEDs that are on.</summary>
    public IReadOnlyList<int> Leds => Locked(leds.ToArray);

    /// <summary>The eight rows, without the blanks at their ends.</summary>
    public IReadOnlyList<string> Lines =>
        Locked(() => cells.Chunk(Columns).Select(row => string.Concat(row.Select(cell => cell.Character)).TrimEnd(' ')).ToArray());

    private int Place => ((Cursor.Row - 1) * Columns) + Cursor.Column - 1;

    /// <summary>One cell, by its row and column from 1.</summary>
    public TerminalCell CellAt(int row, int column) => Locked(() => cells.AsSpan((row - 1) * Columns, Columns)[column - 1]);

    /// <summary>
    /// Presses a key, by the name that <c>key-pressed</c> gives it, such as <c>f1</c>, <c>digit-7</c> or <c>enter</c>.
    /// </summary>
    public void PressKey(string key)
    {
        lock (Gate)
            Send(TerminalInput.CodeOf(key, isExtended));
    }

    /// <inheritdoc/>
    protected override SimulatorReceiver Connect(SimulatorPort port)
    {
        (this.port, unread) = (port, []);
        return new Listener(Hear, () => this.port = this.port == port ? null : this.port);
    }

    /// <inheritdoc/>
    protected override void Animate(TimeSpan elapsed)
    {
        var turn = (long)elapsed.TotalSeconds / 5;
        if (turn != animatedTurn && turn > 0)
            PressKey(FormattableString.Invariant($"f{1 + (turn % 8)}"));
        animatedTurn = turn;
    }

    private T Locked<T>(Func<T> read)
    {
        lock (Gate)
            return read();
    }

    private void Send(byte[] bytes)
    {
        if (!isPaused)
            port?.Send(bytes, ReplyDelay);
        else if (held.Count < MostHeld)
            held.Enqueue(bytes);
    }

    private void Hear(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> input = [.. unread, .. bytes];
        for (; Parse(input, isExtended) is { } sequence; input = input[sequence.Length..])
        {
            Move(sequence);
            Paint(sequence);
            Control(sequence);
        }

        unread = input.ToArray();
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
            var part = (ErasePart)sequence.Number;
            cells.AsSpan((part == ErasePart.ToEnd ? Place : start)..(part == ErasePart.FromStart ? Place + 1 : end)).Fill(Blank);
        }

        pen = sequence.Act != TerminalAct.Style ? pen : (TextStyle)sequence.Number switch
        {
            TextStyle.Underline => pen with { Underline = true },
            TextStyle.Large => pen with { Height = 16 },
            TextStyle.Huge => pen with { Height = 32 },
            TextStyle.Inverse => pen with { Inverse = true },
            TextStyle.Blink => pen with { Blink = true },
            TextStyle.Steady => pen with { Blink = false },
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
                CursorShape = (CursorShape)sequence.Number;
                break;
            case TerminalAct.Brightness:
                Brightness = sequence.Number;
                break;
            case TerminalAct.Contrast:
                Contrast = sequence.Number;
                break;
            case TerminalAct.Reset:
                Array.Fill(cells, Blank);
                leds.Clear();
                (pen, output, rangAt, CursorShape) = (Blank, false, null, CursorShape.Block);
                break;
        }
    }
}
