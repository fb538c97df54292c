namespace Multidrop.Deutschmann;

/// <summary>The DeviceNet gateway's poll: controller, command, nine parameters, and in the reply an error code.</summary>
internal sealed class DeviceNetRecord : CyclicFormat
{
    /// <summary>The length of the separate record of bit-strobe and change-of-state.</summary>
    public const int ProcessLength = 8;

    private const int GatewayMark = 0x8000;
    private const int BusErrorMark = 0x8009;

    public override string Name => "the Deutschmann DeviceNet gateway's record";

    public override bool IsPadded => true;

    public override int HeaderLength => 2;

    public override int RequestLength => 11;

    public override int ReplyLength => 13;

    public static byte[] Strobe(ProcessData data) => data.BusError is { } error
        ? [.. Bytes.Word(error), .. Bytes.Word(BusErrorMark), .. Bytes.Fit(Bytes.Pack(data.Outputs ?? []), 4)]
        : ProcessRecord(data, 0xFFFF, ProcessLength);

    public static ProcessData ParseStrobe(ReadOnlySpan<byte> record) => Bytes.WordAt(record, 2) == BusErrorMark
        ? new() { BusError = Bytes.WordAt(record, 0), Outputs = Bytes.Bits(record[4..ProcessLength]) }
        : ParseProcessRecord(record[..ProcessLength]);

    public override byte[] Request(Telegram request) => Bytes.Fit(Body(request).AsSpan(1), RequestLength);

    public override Telegram? ParseRequest(ReadOnlySpan<byte> record) => record.Length >= RequestLength && record[1] != 0
        ? new(record[0], (Code)record[1], record[2..RequestLength].ToArray())
        : null;

    public override byte[] Reply(Telegram reply, ProcessData? process = null) =>
        [.. Request(reply), .. Bytes.Word(reply.Error is 0 or > Errors.OfDeviceNet ? reply.Error : GatewayMark | reply.Error)];

    public override Telegram? ParseReply(ReadOnlySpan<byte> record) =>
        record.Length < ReplyLength ? null : Bytes.WordAt(record, RequestLength) switch
        {
            0 => ParseRequest(record),
            < GatewayMark and var error => ParseRequest(record)?.Fail(Errors.OfDeviceNet + error),
            GatewayMark => ParseRequest(record)?.Fail(GatewayMark),
            var error => ParseRequest(record)?.Fail(error - GatewayMark),
        };

    public override bool IsForGateway(Code code) => code == Code.SetErrorQuit || base.IsForGateway(code);

    public override ProcessData? ProcessDataIn(ReadOnlySpan<byte> record) => null;
}
