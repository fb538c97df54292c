using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Modbus;

/// <summary>The client of a device that speaks Modbus. Writes have no such way, since they must pass the command gate.</summary>
internal interface IPassesReads
{
    Task<byte[]> PassAsync(PassRead read, CancellationToken cancellation);
}

/// <summary>
/// Another master's request, which goes on the wire as it came. The result is the PDU of its reply. One that is refused before
/// it is sent has the exception that it earns as its <see cref="MultidropException.Code"/>.
/// </summary>
internal abstract record PassedRequest(byte Function, byte[]? Data) : Operation<ModbusProtocol, byte[]>
{
    protected override bool IsExclusive => false;

    protected override bool WaitsItsTurn => true;

    protected override string Subject => Access.Parse(Body) is { } access
        ? Invariant($"{Table.Of(access.Function).Prefix}:{access.Address}[{access.Count}]")
        : Invariant($"function {Function}");

    protected byte[] Body => [Function, .. Data ?? []];

    protected static MultidropException Objection(byte code, string reason) => new(ErrorKind.Invalid, reason) { Code = code };

    protected override void Check(ModbusProtocol device)
    {
        var pdu = Body;
        var run = device.RunOf(pdu);
        if (PassedPdu.Objection(pdu, run is { IsWide: true }) is { } code)
        {
            throw Objection(
                code, Invariant($"No station takes this request of function {Function}. Check its counts and length."));
        }

        if (PduLength.OfRequest(pdu) is null && device.Dialect.Quirks.HasFlag(Quirks.WrongHeaderLength))
        {
            throw Objection(
                ExceptionCodes.IllegalFunction, "With header-length = ignore, nothing says where a vendor's own reply ends.");
        }

        if (run is { } wanted)
            device.NoteWanted(wanted);
    }
}

[Operation("pass-read", Effect.Read, "Sends another master's read as it is, and returns the reply, be that an exception.")]
internal sealed record PassRead(byte Function, byte[]? Data = null, TimeSpan? MaxAge = null) : PassedRequest(Function, Data)
{
    // Of several that come at once, the first asks and the others find its reply.
    protected override bool IsExclusive => MaxAge > TimeSpan.Zero;

    protected override void Check(ModbusProtocol device)
    {
        if (!PassedPdu.IsRead(Body))
            throw Objection(ExceptionCodes.IllegalFunction, "This request is not known to be a read. Send it with pass-write.");
        if (device.IsBroadcast)
            throw Objection(ExceptionCodes.IllegalFunction, "Station 0 is the broadcast, which nobody answers.");
        base.Check(device);
    }

    protected override async ValueTask<byte[]> RunAsync(ModbusProtocol device, Session session)
    {
        var pdu = Body;
        if (MaxAge is { Ticks: > 0 } age && device.RunOf(pdu) is { } run && device.RecentReply(session, run, age) is { } known)
            return known;
        return (await device.PassAsync(session, pdu, Effect.Read)).ToArray();
    }
}

/// <summary>Nobody knows what the other master means by it, so not even <c>retry-writes</c> repeats it.</summary>
[Operation(Name, Effect.UnrepeatableWrite,
    "Sends any request of another master once, as it is, and returns the reply if one is due.")]
internal sealed record PassWrite(byte Function, byte[]? Data = null) : PassedRequest(Function, Data)
{
    public const string Name = "pass-write";

    protected override bool IsDestructive => PassedPdu.SubFunctionOf(Body) is { } subFunction && Pdu.CutsOff(subFunction);

    protected override async ValueTask<byte[]> RunAsync(ModbusProtocol device, Session session)
    {
        var pdu = Body;
        if (!device.IsBroadcast && PassedPdu.SubFunctionOf(pdu) != Pdu.ListenOnly)
            return device.AcceptWrite(await device.PassAsync(session, pdu, Effect.UnrepeatableWrite)).ToArray();
        await device.TellAsync(session, pdu, Effect.UnrepeatableWrite);
        return [];
    }
}
