namespace Multidrop.Deutschmann;

/// <summary>
/// How one carrier wraps requests and replies, for both sides. Parsing gives null for bytes that are no such record.
/// </summary>
internal abstract class RecordFormat
{
    public const byte Start = 0x0B;

    /// <summary>The most parameters of a DICNET packet, and so of anything behind a gateway.</summary>
    public const int UsualCapacity = 9;

    public abstract string Name { get; }

    /// <summary>The most parameter bytes that a record carries.</summary>
    public virtual int Capacity => UsualCapacity;

    /// <summary>Whether records have no length, so that padding looks like data.</summary>
    public virtual bool IsPadded => false;

    /// <summary>Whether a record names one of up to 16 controllers.</summary>
    public virtual bool HasGateway => true;

    /// <summary>Where a record's first parameter stands.</summary>
    public virtual int HeaderLength => 4;

    public abstract byte[] Request(Telegram request);

    public abstract Telegram? ParseRequest(ReadOnlySpan<byte> record);

    public abstract byte[] Reply(Telegram reply, ProcessData? process = null);

    public abstract Telegram? ParseReply(ReadOnlySpan<byte> record);

    /// <summary>Whether the reply names this request, as far as the record can.</summary>
    public virtual bool Answers(Telegram reply, Telegram request) => reply.Id == request.Id && reply.Code == request.Code;

    /// <summary>Whether this error means that a gateway does not reach its controller.</summary>
    public virtual bool ReportsAbsence(int error) => HasGateway && error == Errors.Other;

    /// <summary>Whether a gateway answers this command itself, so that the reply says nothing of the controller.</summary>
    public virtual bool IsForGateway(Code code) => HasGateway && code is Code.GetGatewayId or Code.SetGatewayId;

    protected static byte[] Body(Telegram telegram) =>
        [(byte)(telegram.Parameters.Length + 2), (byte)telegram.Id, (byte)telegram.Code, .. telegram.Parameters];
}

/// <summary>A record of fixed size that a fieldbus exchanges in every cycle.</summary>
internal abstract class CyclicFormat : RecordFormat
{
    public abstract int RequestLength { get; }

    public abstract int ReplyLength { get; }

    /// <summary>The live values in a reply record; null if it has none.</summary>
    public abstract ProcessData? ProcessDataIn(ReadOnlySpan<byte> record);

    /// <summary>Position, speed and outputs; with its top bit set, the speed is a fault instead.</summary>
    protected static byte[] ProcessRecord(ProcessData data, int positionMask, int length) => Bytes.Fit(
        [
            .. Bytes.Word((data.Position ?? 0) & positionMask),
            .. Bytes.Word(data.Fault > 0 ? 0x8000 + data.Fault.Value : Math.Min(data.Speed ?? 0, 0x7FFF)),
            .. Bytes.Pack(data.Outputs ?? []),
        ],
        length);

    protected static ProcessData ParseProcessRecord(ReadOnlySpan<byte> record)
    {
        var word = Bytes.WordAt(record, 2);
        return new()
        {
            Position = Bytes.WordAt(record, 0),
            Speed = word < 0x8000 ? word : null,
            Fault = word < 0x8000 ? 0 : word - 0x8000,
            Outputs = Bytes.Bits(record[4..]),
        };
    }
}
