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

/// <summary>The Ethernet gateway's record: start, length, controller, command, parameters. An error replaces the length.</summary>
internal sealed class EthernetRecord : RecordFormat
{
    public const int Controllers = 16;

    public override string Name => "the Deutschmann Ethernet gateway's record";

    public override int Capacity => Errors.Lowest - 3;

    public static int RecordLength(byte lengthByte) => lengthByte >= Errors.Lowest ? 4 : lengthByte + 2;

    /// <summary>Reads the record at the start of <paramref name="bytes"/>; what follows it is padding.</summary>
    public static Telegram? ParseStart(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [Start, >= Errors.Lowest and var error, var id, var code, ..] => new(id, (Code)code, []) { Error = error },
        [Start, >= 2 and var length, var id, var code, ..] when bytes.Length >= length + 2 =>
            new(id, (Code)code, bytes[4..(length + 2)].ToArray()),
        _ => null,
    };

    public static byte[] Wrap(Telegram telegram) =>
        telegram.Error == 0 ? [Start, .. Body(telegram)] : [Start, (byte)telegram.Error, (byte)telegram.Id, (byte)telegram.Code];

    public override byte[] Request(Telegram request) => Wrap(request);

    public override Telegram? ParseRequest(ReadOnlySpan<byte> record) =>
        ParseStart(record) is { Error: 0 } request ? request : null;

    public override byte[] Reply(Telegram reply, ProcessData? process = null) => Wrap(reply);

    public override Telegram? ParseReply(ReadOnlySpan<byte> record) => ParseStart(record);
}
