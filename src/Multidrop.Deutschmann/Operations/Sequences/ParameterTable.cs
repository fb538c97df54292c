using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>Reads and writes the parameter table.</summary>
internal sealed class ParameterTable(DeutschmannProtocol device)
{
    /// <summary>Null if the controller has no such value.</summary>
    public async ValueTask<uint?> ReadAsync(Session session, Parameter parameter, Selector selector) =>
        parameter.ValueIn(await device.AskAsync(session, parameter.Read(selector)), selector);

    /// <summary>Null if the controller has no such parameter.</summary>
    public async ValueTask<ControllerParameter?> ReadWithLimitsAsync(Session session, Parameter parameter)
    {
        var reply = await device.AskAsync(session, parameter.Read(Selector.Current));
        return parameter.ValueIn(reply, Selector.Current) is not { } value ? null : new(parameter.Name, (int)parameter.Id, value)
        {
            Text = parameter.IsText ? Bytes.Text(Bytes.Of(value, 4)) : null,
            IsReadOnly = (reply[2] & Parameter.ReadOnly) != 0,
            Minimum = parameter.IsText ? null : await ReadAsync(session, parameter, Selector.Minimum),
            Maximum = parameter.IsText ? null : await ReadAsync(session, parameter, Selector.Maximum),
        };
    }

    public async ValueTask WriteAsync(Session session, Parameter parameter, uint value)
    {
        try
        {
            var order = parameter.Write(value) with { Timeout = parameter.IsAction ? device.SlowTimeout : null };
            if ((await device.AskAsync(session, order))[2] is not 0 and var status)
                throw parameter.Refusal(status);
        }
        finally
        {
            device.Model.Forget();
        }
    }

    /// <summary>Erasing takes the key and then its complement. Some firmware acts on the first already.</summary>
    public async ValueTask EraseAsync(Session session, ParameterId id)
    {
        await WriteAsync(session, Parameter.Of(id), Parameter.Key);
        try
        {
            await WriteAsync(session, Parameter.Of(id), ~Parameter.Key);
        }
        catch (MultidropException refusal) when (refusal.Kind == ErrorKind.Refused)
        {
            throw new MultidropException(ErrorKind.OutcomeUnknown,
                $"The controller took the first of the two erasing writes, and may have erased already. {refusal.Reason}",
                refusal);
        }
    }

    /// <summary>Sets the active program or axis.</summary>
    public ValueTask SelectAsync(Session session, ParameterId id, int value) => OrLegacyAsync(
        session, WriteAsync(session, Parameter.Of(id), (uint)value), now => id == ParameterId.ActiveProgram
            ? new(Code.SetActPara, (byte)value, (byte)now.Axis, 0)
            : new(Code.SetActPara, (byte)now.Program, (byte)value, 0));

    public ValueTask EraseUserDataAsync(Session session) => OrLegacyAsync(
        session, EraseAsync(session, ParameterId.ClearEeprom), now => new(Code.SetActPara, (byte)now.Program, (byte)now.Axis, 1)
        {
            Effect = Effect.Destructive,
            Timeout = device.SlowTimeout,
        });

    /// <summary>Old firmware has one command for program, axis and erasing, so what is to stay is read first.</summary>
    private async ValueTask OrLegacyAsync(Session session, ValueTask write, Func<ControllerStatus, Order> older)
    {
        try
        {
            await write;
        }
        catch (MultidropException refusal) when (refusal is { Kind: ErrorKind.Refused, Code: Errors.UnknownCommand })
        {
            await device.AskAsync(session, older(await device.Live.ReadStatusAsync(session)));
        }
    }
}
