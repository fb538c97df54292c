using System.Net;
using Multidrop.Modbus;

namespace Multidrop.ModbusServer;

/// <summary>A request that a device must answer, or that must go on record.</summary>
/// <param name="Pdu">At least its function.</param>
/// <param name="Client">Where its connection comes from.</param>
/// <param name="Peer">That machine.</param>
/// <param name="Usage">Its connection's account.</param>
/// <param name="Expires">From when nothing of it may be sent.</param>
/// <param name="Cancellation">Signalled then, and when its client has gone.</param>
internal sealed record Request(
    ReadOnlyMemory<byte> Pdu, IPEndPoint Client, Peer Peer, Usage Usage, DateTimeOffset Expires, CancellationToken Cancellation);

/// <summary>How a request has ended.</summary>
/// <param name="Pdu">The reply; empty where none is due, as for a broadcast.</param>
/// <param name="Failure">Why the reply is an exception, unless it is the device's own.</param>
internal readonly record struct Answer(byte[] Pdu, ErrorKind? Failure = null)
{
    public int? ExceptionCode => Pdu is [>= Modbus.Pdu.ExceptionFlag, var code] ? code : null;

    /// <summary>Whether it has ended without waiting for a line, so that nothing slows a client that repeats it.</summary>
    public bool WasTurnedAway =>
        Failure is ErrorKind.Invalid or ErrorKind.Denied or ErrorKind.Offline or ErrorKind.LinkDown or ErrorKind.Overloaded;

    public static Answer Exception(ReadOnlySpan<byte> request, int code, ErrorKind why) =>
        new(Access.Refusal(request, code), why);

    /// <summary>The exception for a device that could not be asked, or that did not say yes.</summary>
    public static Answer Exception(ReadOnlySpan<byte> request, ErrorKind why) => Exception(request, why switch
    {
        ErrorKind.LinkDown => ExceptionCodes.GatewayPathDown,
        ErrorKind.Overloaded => ExceptionCodes.Busy,
        ErrorKind.Denied => ExceptionCodes.IllegalFunction,
        ErrorKind.Invalid => ExceptionCodes.IllegalValue,
        ErrorKind.Refused => ExceptionCodes.DeviceFailure,
        _ => ExceptionCodes.GatewayTargetSilent,
    }, why);
}
