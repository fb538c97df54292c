namespace Multidrop.Deutschmann;

/// <summary>
/// The frame of RS-232 and DICNET: start, length, sender, command, parameters, XOR. An error replaces the sender.
/// </summary>
internal sealed class SerialRecord : RecordFormat
{
    /// <summary>Outside a frame, this byte acknowledges a fault.</summary>
    public const byte Acknowledge = 0x0D;

    public override string Name => "the Deutschmann RS-232 frame";

    /// <summary>An EEPROM block of 249 bytes, after its number, size and mode.</summary>
    public override int Capacity => 252;

    public override bool HasGateway => false;

    public static int FrameLength(byte lengthByte) => lengthByte + 3;

    public static byte Checksum(ReadOnlySpan<byte> body)
    {
        byte sum = 0;
        foreach (var next in body)
            sum ^= next;
        return sum;
    }

    public static bool IsWhole(ReadOnlySpan<byte> frame) =>
        frame is [Start, >= 1, ..] && frame.Length == FrameLength(frame[1]) && Checksum(frame[1..]) == 0;

    public override byte[] Request(Telegram request) => [Start, .. Body(request), Checksum(Body(request))];

    public override Telegram? ParseRequest(ReadOnlySpan<byte> record) =>
        IsWhole(record) && record[1] >= 2 ? new(record[2], (Code)record[3], record[4..^1].ToArray()) : null;

    public override byte[] Reply(Telegram reply, ProcessData? process = null) =>
        Request(reply.Error == 0 ? reply : reply with { Id = reply.Error });

    public override Telegram? ParseReply(ReadOnlySpan<byte> record) => IsWhole(record) && record[2] >= Errors.Lowest
        ? new(0, record[1] >= 2 ? (Code)record[3] : 0, []) { Error = record[2] }
        : ParseRequest(record);

    /// <summary>
    /// The profile does not promise the command in an error frame. But noise alone can make a controller send 253, and the
    /// real reply would then still come: that error counts only if it names no other command.
    /// </summary>
    public override bool Answers(Telegram reply, Telegram request) => reply.Code == request.Code
        || (Errors.IsAboutCommand(reply.Error) && (reply.Error != Errors.Garbled || reply.Code == 0));
}
