using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

[Operation("read-position", Effect.Read, "Reads the shaft's position in scaled increments.")]
internal sealed record ReadPosition : Operation<DeutschmannProtocol, int>
{
    protected override ValueTask<int> RunAsync(DeutschmannProtocol device, Session session) =>
        device.Live.ReadPositionAsync(session);
}

[Operation("read-speed", Effect.Read, "Reads the speed, averaged over 2 s and over 10 ms.")]
internal sealed record ReadSpeed : Operation<DeutschmannProtocol, ShaftSpeed>
{
    protected override ValueTask<ShaftSpeed> RunAsync(DeutschmannProtocol device, Session session) =>
        device.Live.ReadSpeedAsync(session);
}

[Operation("read-status", Effect.Read, "Reads fault, program, axis and the programming enable.")]
internal sealed record ReadStatus : Operation<DeutschmannProtocol, ControllerStatus>
{
    protected override ValueTask<ControllerStatus> RunAsync(DeutschmannProtocol device, Session session) =>
        device.Live.ReadStatusAsync(session);
}

[Operation("read-display", Effect.Read, "Reads fault, program, speed and position at once.")]
internal sealed record ReadDisplay : Operation<DeutschmannProtocol, DisplayData>
{
    protected override ValueTask<DisplayData> RunAsync(DeutschmannProtocol device, Session session) =>
        device.Live.ReadDisplayAsync(session);
}

/// <summary>A read that may skip blocks of eight outputs or inputs.</summary>
internal abstract record BlockRead<TResult>(int Offset) : Operation<DeutschmannProtocol, TResult>
{
    protected override void Check(DeutschmannProtocol device) => Values.Require("offset", Offset, 0, 31);
}

[Operation("read-outputs", Effect.Read, "Reads the outputs, after skipping offset blocks of eight.")]
internal sealed record ReadOutputs(int Offset = 0) : BlockRead<bool[]>(Offset)
{
    protected override ValueTask<bool[]> RunAsync(DeutschmannProtocol device, Session session) =>
        device.Live.ReadOutputsAsync(session, Offset);
}

[Operation("read-inputs", Effect.Read, "Reads the inputs, after skipping offset blocks of eight.")]
internal sealed record ReadInputs(int Offset = 0) : BlockRead<bool[]>(Offset)
{
    protected override ValueTask<bool[]> RunAsync(DeutschmannProtocol device, Session session) =>
        device.Live.ReadInputsAsync(session, Offset);
}

[Operation("read-outputs-at", Effect.Read, "Reads which outputs the cams switch on at a position, without dead times and logic.")]
internal sealed record ReadOutputsAt(int Position, int Offset = 0) : BlockRead<bool[]>(Offset)
{
    protected override ValueTask<bool[]> RunAsync(DeutschmannProtocol device, Session session) =>
        device.Live.ReadOutputsAtAsync(session, Position, Offset);
}

[Operation("read-gateway-data", Effect.Read, "Reads speed, position and 32 outputs at once.")]
internal sealed record ReadGatewayData(int Offset = 0) : BlockRead<GatewayData>(Offset)
{
    protected override ValueTask<GatewayData> RunAsync(DeutschmannProtocol device, Session session) =>
        device.Live.ReadGatewayDataAsync(session, Offset);
}

[Operation("read-process-data", Effect.Read, "Reads the values that the fieldbus carries in every cycle.")]
internal sealed record ReadProcessData : Operation<DeutschmannProtocol, ProcessData>
{
    protected override void Check(DeutschmannProtocol device) => device.Live.RequireProcessData();

    protected override ValueTask<ProcessData> RunAsync(DeutschmannProtocol device, Session session) =>
        device.Live.ReadProcessDataAsync(session);
}

[Operation("write-logic-inputs", Effect.RepeatableWrite, "Sets the logic inputs of direct Profibus; bit 0 is input 1.")]
internal sealed record WriteLogicInputs(int Inputs) : Change
{
    protected override void Check(DeutschmannProtocol device) =>
        Values.Require("inputs", Inputs, 0, (1 << (8 * Width(device))) - 1);

    protected override async ValueTask MakeAsync(DeutschmannProtocol device, Session session)
    {
        if (device.Image is { } image)
            await image.WriteLogicInputsAsync(session, Bytes.Fit([(byte)Inputs, (byte)(Inputs >> 8)], Width(device)));
    }

    private static int Width(DeutschmannProtocol device) => device.Format is DirectRecord { LogicBytes: > 0 and var bytes }
        ? bytes
        : throw MultidropException.Invalid("Logic inputs need interface = profibus-direct, with logic-bytes = 1 or 2.");
}

[Operation(
    "write-enables", Effect.RepeatableWrite, "LOCON 2000: sets its enables and reads its state. Outputs off is destructive.")]
internal sealed record WriteEnables(bool Programming, bool Outputs) : Operation<DeutschmannProtocol, Locon2000Data>
{
    protected override bool IsDestructive => !Outputs;

    protected override async ValueTask<Locon2000Data> RunAsync(DeutschmannProtocol device, Session session)
    {
        var order = new Order(Code.GetL2000Data, Bytes.Pack([Programming, Outputs]));
        var reply = await device.AskAsync(session, IsDestructive ? order with { Effect = Effect.Destructive } : order);
        return new(reply[0], Bytes.Bits([reply[1]]), reply[2], reply[3], reply[4]);
    }
}

[Operation("acknowledge-fault", Effect.UnrepeatableWrite, "Acknowledges the pending fault.")]
internal sealed record AcknowledgeFault : Change
{
    protected override async ValueTask MakeAsync(DeutschmannProtocol device, Session session)
    {
        var chosen = device.Format is DeviceNetRecord ? await SelectedAsync(device, session) : null;
        if (chosen is { } selected && selected != device.Station)
        {
            throw MultidropException.Refused(selected,
                $"The gateway would acknowledge for controller {selected}. Call write-gateway-id to select this one.");
        }

        if (device.Format is not SerialRecord)
            await device.AskAsync(session, new(Code.SetErrorQuit));
        else if (await device.AskIfKnownAsync(session, new(Code.SetErrorQuit)) is null)
            await session.ExchangeAsync(new Message((byte[])[SerialRecord.Acknowledge], Effect.UnrepeatableWrite));
    }

    /// <summary>Null while the gateway answers everything with an error of its own, which is then what is acknowledged.</summary>
    private static async ValueTask<int?> SelectedAsync(DeutschmannProtocol device, Session session)
    {
        try
        {
            return (await device.AskAsync(session, new(Code.GetGatewayId)))[0];
        }
        catch (MultidropException refusal)
            when (refusal is { Kind: ErrorKind.Refused, Code: { } code } && !Errors.IsAboutCommand(code))
        {
            return null;
        }
    }
}

[Operation("read-gateway-id", Effect.Read, "Reads which controller a fieldbus gateway has selected.")]
internal sealed record ReadGatewayId : Operation<DeutschmannProtocol, int>
{
    protected override async ValueTask<int> RunAsync(DeutschmannProtocol device, Session session) =>
        (await device.AskAsync(session, new(Code.GetGatewayId)))[0];
}

[Operation("write-gateway-id", Effect.RepeatableWrite,
    "Selects a fieldbus gateway's controller, or gives a LOCON 2000 its internal ID.")]
internal sealed record WriteGatewayId(int Id) : Change
{
    protected override void Check(DeutschmannProtocol device) => Values.Require("id", Id, 0, EthernetRecord.Controllers - 1);

    protected override async ValueTask MakeAsync(DeutschmannProtocol device, Session session)
    {
        // On Interbus-S, all later commands go to the newly selected controller.
        device.Model.Forget();
        await device.AskAsync(session, new(Code.SetGatewayId, (byte)Id));
    }
}
