namespace Multidrop.Deutschmann;

/// <summary>
/// The Ethernet gateway's record: start, length, controller, command, parameters. An error replaces the length.
/// </summary>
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
