using static System.FormattableString;

namespace Multidrop.OmronNt;

/// <summary>A read or write of DM words that was carried out.</summary>
internal readonly record struct Access(bool IsWrite, int Start, int Count)
{
    public bool Touches(int start, int count) => start < Start + Count && Start < start + count;
}

/// <summary>What became of one frame.</summary>
/// <param name="Response">What to send; null for nothing.</param>
/// <param name="Access">The read or write that the frame completed.</param>
/// <param name="IsNewStart">Whether it is of the kind with which a master begins, rather than part of its cycle.</param>
internal readonly record struct Served(byte[]? Response, Access? Access = null, bool IsNewStart = false);

/// <summary>The PLC's side of Host Link, on a DM area. It serves any command in any order.</summary>
internal sealed class HostLinkPlc
{
    public const int Size = 10_000;

    private const string Program = "00";
    private const string Monitor = "02";
    private const string Run = "03";

    /// <summary>In a later frame of a command, 13 to 18 become A3 to A8.</summary>
    private const int LaterFrame = 0x90;

    private Queue<byte[]> unsent = [];
    private (int Start, List<ushort> Words)? write;
    private string mode = Monitor;

    public ushort[] Words { get; } = new ushort[Size];

    public Served Serve(ReadOnlySpan<byte> bytes)
    {
        if (bytes.SequenceEqual(HostLinkFrame.GoOn))
            return new(unsent.TryDequeue(out var next) ? next : null);
        var begun = write;
        (unsent, write) = ([], null);
        if (bytes.SequenceEqual(HostLinkFrame.Reset))
            return new(null, IsNewStart: true);
        if (HostLinkFrame.Parse(bytes) is not { } frame)
            return default;

        EndCode? fault = bytes.Length > HostLinkFrame.Longest ? EndCode.TooLong : frame.IsIntact ? null : EndCode.WrongFcs;
        if (!frame.IsFirst)
        {
            return begun is not { } sofar
                ? default
                : fault is { } code ? End("WD", code + LaterFrame) : Write(sofar, frame, frame.Text);
        }

        if (!frame.Text.StartsWith(HostLinkFrame.Node, StringComparison.Ordinal) || frame.Header == "")
            return default;
        return fault is { } first ? End(frame.Header, first) : Begin(frame);
    }

    private static Served End(string header, EndCode code, string text = "") =>
        new(new HostLinkFrame(Invariant($"{HostLinkFrame.Node}{header}{(int)code:X2}{text}"), IsLast: true).ToBytes());

    private Served Begin(HostLinkFrame frame) => (frame.Header, frame.Body) switch
    {
        ("WD", { Length: >= 4 } body) => WordBytes.FromDigits(body[..4]) is { } start
            ? Write((start, []), frame, body[4..])
            : End("WD", EndCode.OutOfRange),
        ("RD", { Length: 8 } body) when frame.IsLast => Read(WordBytes.FromDigits(body[..4]), WordBytes.FromDigits(body[4..])),
        ("MS", "") when frame.IsLast => End("MS", EndCode.Done, StatusWord()) with { IsNewStart = true },
        ("SC", { Length: 2 } body) when frame.IsLast => ChangeMode(body) with { IsNewStart = true },
        ("TS", _) when frame.IsLast => new(frame.ToBytes(), IsNewStart: true),
        ("XZ", _) => new(null, IsNewStart: true),
        ("WD" or "RD" or "MS" or "SC" or "TS", _) => End(frame.Header, EndCode.WrongFormat),
        _ => new(new HostLinkFrame(HostLinkFrame.Node + "IC", IsLast: true).ToBytes()),
    };

    // The status has the two modes the other way round than the command that sets them.
    private string StatusWord() => mode switch
    {
        Monitor => "03A8",
        Run => "02A8",
        _ => "00A8",
    };

    private Served ChangeMode(string wanted)
    {
        if (wanted is not (Program or Monitor or Run))
            return End("SC", EndCode.OutOfRange);
        mode = wanted;
        return End("SC", EndCode.Done);
    }

    private Served Read(int? first, int? number)
    {
        if (first is not { } start || number is not ({ } count and > 0) || start + count > Size)
            return End("RD", EndCode.OutOfRange);
        unsent = HostLinkFrame.Split(HostLinkFrame.Node + "RD00", WordBytes.ToHex(Words[start..(start + count)]));
        return new(unsent.Dequeue(), new(IsWrite: false, start, count));
    }

    /// <summary>Nothing is stored before the last frame, so that a broken write leaves no half of a numeral behind.</summary>
    private Served Write((int Start, List<ushort> Words) sofar, HostLinkFrame frame, string text)
    {
        var later = frame.IsFirst ? 0 : LaterFrame;
        if (text.Length == 0 || text.Length % 4 != 0)
            return End("WD", EndCode.WrongFormat + later);
        if (WordBytes.FromHex(text) is not { } words || sofar.Start + sofar.Words.Count + words.Length > Size)
            return End("WD", EndCode.OutOfRange + later);
        if (mode == Run)
            return End("WD", EndCode.NotInRunMode);
        sofar.Words.AddRange(words);
        if (!frame.IsLast)
        {
            write = sofar;
            return new(HostLinkFrame.GoOn.ToArray());
        }

        sofar.Words.CopyTo(Words, sofar.Start);
        return End("WD", EndCode.Done) with { Access = new(IsWrite: true, sofar.Start, sofar.Words.Count) };
    }
}
