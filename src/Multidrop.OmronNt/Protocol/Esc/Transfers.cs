namespace Multidrop.OmronNt;

/// <summary>When the receiver of an online transfer acknowledges. The manuals leave it open.</summary>
internal enum AckRhythm
{
    Item,
    Block,
}

internal enum Nak
{
    MemoryFull = 0xF0,
    Unannounced = 0xF1,
    DataExpected = 0xF2,
    Interrupted = 0xF3,
    WrongChecksum = 0xF4,
    Eprom = 0xF9,
}

/// <summary>The blocks, refusals and history records of an online transfer.</summary>
internal static class Transfers
{
    public const int BlockBytes = 124;
    public const int MessageBytes = 24;

    /// <summary>A screen's limit. Other data has no published size, and is held to the same.</summary>
    public const int LargestItem = 0xFFFF;

    private const int FirstHistoryKind = 4;

    public static int KindOf(ScreenHistoryOrder order) => FirstHistoryKind + (int)order;

    /// <summary>A block has an even length, so the last one may be padded with 00.</summary>
    public static IReadOnlyList<EscMessage> Blocks(byte[] data) =>
        [.. data.Chunk(BlockBytes).Select(block => EscMessage.Block(block.Length % 2 == 0 ? block : [.. block, 0]))];

    public static EscMessage Write(ScreenHistoryRecord record, TerminalText text) => EscMessage.Block(
    [
        (byte)(record.Screen >> 8), (byte)record.Screen, (byte)record.Count,
        .. TerminalText.Pad(text.Encode(record.Message, MessageBytes), MessageBytes),
    ]);

    public static ScreenHistoryRecord? ReadRecord(byte[] block, TerminalText text) =>
        block.Length == 3 + MessageBytes ? new((block[0] << 8) | block[1], block[2], text.Decode(block[3..])) : null;

    public static string Meaning(int code) => (Nak)code switch
    {
        Nak.MemoryFull => "its screen memory is full; fit a larger one or send fewer screens",
        Nak.Unannounced => "data came without its announcement, or its screen memory is an EPROM",
        Nak.DataExpected => "another command came where data was due; check the line for lost bytes",
        Nak.Interrupted => "the transfer was interrupted, perhaps from its system menu",
        Nak.WrongChecksum => "a checksum was wrong; check the cable, the baud rate and the flow control",
        Nak.Eprom => "its screen memory is an EPROM, which allows no online transfer",
        _ => "a code that the manual does not list",
    };

    public static MultidropException Refusal(int code) =>
        MultidropException.Refused(code, FormattableString.Invariant($"The terminal answered NAK {code:X2}: {Meaning(code)}."));
}
