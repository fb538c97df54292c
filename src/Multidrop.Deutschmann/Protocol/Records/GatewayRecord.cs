namespace Multidrop.Deutschmann;

/// <summary>The Ethernet record padded to 13 bytes, as the LON, Profibus-DP and ARCNET gateways have it.</summary>
/// <param name="bus">The fieldbus, for messages.</param>
/// <param name="hasTrailer">Whether position and speed follow a reply.</param>
/// <param name="node">On ARCNET, the gateway's node, which comes first.</param>
internal sealed class GatewayRecord(string bus, bool hasTrailer, byte? node = null) : CyclicFormat
{
    private const int CoreLength = 13;

    private readonly byte[] prefix = node is { } number ? [number] : [];

    public override string Name => $"the Deutschmann {bus} gateway's record";

    public override int HeaderLength => prefix.Length + 4;

    public override int RequestLength => prefix.Length > 0 ? ReplyLength : CoreLength;

    public override int ReplyLength => prefix.Length + CoreLength + (hasTrailer ? 4 : 0);

    public override byte[] Request(Telegram request) => Bytes.Fit([.. prefix, .. EthernetRecord.Wrap(request)], RequestLength);

    public override Telegram? ParseRequest(ReadOnlySpan<byte> record) =>
        ParseReply(record) is { Error: 0 } request ? request : null;

    public override byte[] Reply(Telegram reply, ProcessData? process = null) => Bytes.Fit(
        [
            .. prefix, .. Bytes.Fit(EthernetRecord.Wrap(reply), CoreLength),
            .. Bytes.Word(process?.Position ?? 0), .. Bytes.Word(process?.Speed ?? 0),
        ],
        ReplyLength);

    public override Telegram? ParseReply(ReadOnlySpan<byte> record) =>
        record.Length >= prefix.Length + CoreLength && record.StartsWith(prefix)
        ? EthernetRecord.ParseStart(record.Slice(prefix.Length, CoreLength))
        : null;

    public override ProcessData? ProcessDataIn(ReadOnlySpan<byte> record) =>
        hasTrailer && record.Length >= ReplyLength && ParseReply(record) is { Error: 0 }
            ? new() { Position = Bytes.WordAt(record, ReplyLength - 4), Speed = Bytes.WordAt(record, ReplyLength - 2) }
            : null;
}
