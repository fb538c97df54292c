using Multidrop.Drivers;
using Multidrop.Modbus;

namespace Multidrop.ModbusServer;

/// <summary>A unit whose requests go to a Modbus device as they are.</summary>
internal sealed class PassedUnit(PassedUnitPlan plan, ExtensionContext context, LineShares lines, ServerLog log)
    : Unit(plan.Number, log)
{
    public override Answer? ReadAtOnce(ReadOnlySpan<byte> pdu) => null;

    public override async Task<Answer> ServeAsync(Request request)
    {
        var isRead = PassedPdu.IsRead(request.Pdu.Span);
        try
        {
            return new(await (isRead ? ReadAsync(request) : WriteAsync(request)).ConfigureAwait(false));
        }
        catch (MultidropException error)
        {
            return error.Kind switch
            {
                ErrorKind.Invalid => Answer.Exception(request.Pdu.Span, error.Code ?? ExceptionCodes.IllegalFunction, error.Kind),

                // The station's exception to a read is the result, so this one is to its opening handshake.
                ErrorKind.Refused when isRead => Answer.Exception(request.Pdu.Span, error.Kind),
                ErrorKind.Refused or ErrorKind.OutcomeUnknown when error.Code is { } code =>
                    Answer.Exception(request.Pdu.Span, code, error.Kind),
                _ => Answer.Exception(request.Pdu.Span, error.Kind),
            };
        }
    }

    private Task<byte[]> ReadAsync(Request request)
    {
        var device = context.Plant.Device<DeviceClient>(plan.Device.Name) as IPassesReads
            ?? throw new MultidropException(ErrorKind.LinkDown, "A reload has given the device another driver.");
        var read = new PassRead(request.Pdu.Span[0], request.Pdu[1..].ToArray(), plan.MaxAge);
        return lines.InTurnAsync(request, plan.Device, () => device.PassAsync(read, request.Cancellation));
    }

    private async Task<byte[]> WriteAsync(Request request)
    {
        var arguments = new Dictionary<string, string>
        {
            ["function"] = Values.Format(request.Pdu.Span[0]),
            ["data"] = Convert.ToHexString(request.Pdu.Span[1..]),
        };
        var caller = CallerOf(request, context, plan, CommandRole.Engineer);
        var command = new OperationCommand(caller, plan.Device.Name, PassWrite.Name, arguments);
        return await lines.ExecuteAsync(request, plan.Device, command).ConfigureAwait(false) as byte[] ?? [];
    }
}
