using Multidrop.Drivers;

namespace Multidrop.Modbus;

/// <summary>An operation that needs its station's reply, and so cannot be broadcast.</summary>
internal abstract record Inquiry<TResult> : Operation<ModbusProtocol, TResult>
{
    protected override bool IsExclusive => false;

    protected sealed override void Check(ModbusProtocol device)
    {
        if (device.IsBroadcast)
            throw MultidropException.Invalid("Station 0 is the broadcast, which nobody answers. This needs a reply.");
        CheckArguments(device);
    }

    protected virtual void CheckArguments(ModbusProtocol device)
    {
    }
}

[Operation("raw-request", Effect.UnrepeatableWrite, "Sends a function of the vendor's own, and returns the data of its reply.")]
internal sealed record RawRequest(int Function, byte[]? Data = null, int? ReplyLength = null) : Inquiry<byte[]>
{
    private byte[] Body => [(byte)Function, .. Data ?? []];

    protected override void CheckArguments(ModbusProtocol device)
    {
        Values.Require("function", Function, 1, Pdu.ExceptionFlag - 1);
        Values.Require("The length of data", Data?.Length ?? 0, 0, Pdu.MaxLength - 1);
        Values.Require("reply-length", ReplyLength ?? 0, 0, Pdu.MaxLength - 1);

        // Otherwise this would be a way round the checks and the effects of those operations.
        if (PduLength.OfRequest(Body) is not null)
        {
            throw MultidropException.Invalid(
                $"Function {Values.Format(Function)} is a standard one with an operation of its own. Call that instead.");
        }

        if (ReplyLength is not > 0 && device.Dialect.Quirks.HasFlag(Quirks.WrongHeaderLength))
        {
            throw MultidropException.Invalid(
                "With header-length = ignore, nothing says where the reply ends. Give reply-length.");
        }
    }

    protected override async ValueTask<byte[]> RunAsync(ModbusProtocol device, Session session) =>
        (await device.RequestAsync(session, Body, Effect.UnrepeatableWrite, vendorReplyLength: 1 + ReplyLength))[1..].ToArray();
}
