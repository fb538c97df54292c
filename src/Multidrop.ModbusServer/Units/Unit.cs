using Multidrop.Modbus;

namespace Multidrop.ModbusServer;

/// <summary>What stands behind one unit number.</summary>
internal abstract class Unit(byte number, ServerLog log)
{
    /// <summary>The answer to a read that needs no device; null if <see cref="ServeAsync"/> must take it.</summary>
    public abstract Answer? ReadAtOnce(ReadOnlySpan<byte> pdu);

    /// <summary>A write goes on record even if its request has been cancelled.</summary>
    /// <exception cref="OperationCanceledException">The request was cancelled, and nothing has been written.</exception>
    public abstract Task<Answer> ServeAsync(Request request);

    /// <summary>A unit's own <c>writes = on</c> counts as much as the server's, which is all that the context knows of.</summary>
    protected static CommandCaller CallerOf(Request request, ExtensionContext context, UnitPlan plan, CommandRole needed)
    {
        var role = plan.TakesWrites && request.Peer.MayWrite ? needed : CommandRole.View;
        return context.Caller(request.Peer.Name, role) with { Role = role };
    }

    /// <summary>Refuses a write that no command can stand for, so that the log is its only record.</summary>
    protected Answer RefuseWrite(Request request, byte code, string reason)
    {
        log.WriteRefused(request.Client, number, request.Pdu.Span[0], code, reason);
        return Answer.Exception(request.Pdu.Span, code, ErrorKind.Invalid);
    }
}

/// <summary>A number that the plant does not serve.</summary>
internal sealed class AbsentUnit(byte number, ServerLog log) : Unit(number, log)
{
    public override Answer? ReadAtOnce(ReadOnlySpan<byte> pdu) => NoPath(pdu);

    public override Task<Answer> ServeAsync(Request request) => Task.FromResult(
        PassedPdu.IsRead(request.Pdu.Span)
            ? NoPath(request.Pdu.Span)
            : RefuseWrite(request, ExceptionCodes.GatewayPathDown, "The server has no such unit."));

    private static Answer NoPath(ReadOnlySpan<byte> pdu) =>
        Answer.Exception(pdu, ExceptionCodes.GatewayPathDown, ErrorKind.Invalid);
}
