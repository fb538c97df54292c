using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>The reads of what changes while the machine runs, for tags and operations alike.</summary>
internal sealed class LiveValues(DeutschmannProtocol device)
{
    public async ValueTask<int> ReadPositionAsync(Session session)
    {
        var reply = await device.AskAsync(session, new(Code.GetPosition));
        var isMultiTurn = await device.Model.IsMultiTurnReplyAsync(session, Code.GetPosition, reply);
        return Bytes.SplitAt(reply, 0, 2, isMultiTurn);
    }

    public async ValueTask<ShaftSpeed> ReadSpeedAsync(Session session)
    {
        var reply = await device.AskAsync(session, new(Code.GetSpeed));
        return new(Bytes.WordAt(reply, 0), Bytes.WordAt(reply, 2));
    }

    public async ValueTask<ControllerStatus> ReadStatusAsync(Session session)
    {
        var reply = await device.AskAsync(session, new(Code.GetStatus));
        return new(reply[0], reply[1], reply[2], (reply[3] & 1) != 0, (reply[3] & 2) != 0);
    }

    public async ValueTask<DisplayData> ReadDisplayAsync(Session session)
    {
        var reply = await device.AskAsync(session, new(Code.GetDisplay));
        var isMultiTurn = await device.Model.IsMultiTurnReplyAsync(session, Code.GetDisplay, reply);
        return new(reply[0], reply[1], Bytes.WordAt(reply, 2), Bytes.SplitAt(reply, 4, 6, isMultiTurn));
    }

    public ValueTask<bool[]> ReadOutputsAsync(Session session, int offset = 0) =>
        ReadBitsAsync(session, offset, from => from == 0 ? new(Code.GetOutput) : new(Code.GetOutput, (byte)from));

    public async ValueTask<bool[]> ReadOutputsAtAsync(Session session, int position, int offset)
    {
        var isMultiTurn = await device.Model.IsMultiTurnAsync(session);
        Values.Require("position", position, 0, isMultiTurn ? CamCodec.LargestPoint : ushort.MaxValue);
        return await ReadBitsAsync(session, offset, from => new(
            Code.GetOutPos, isMultiTurn || from > 0
                ? [.. Bytes.Word(position), (byte)(position >> 16), (byte)from]
                : Bytes.Word(position)));
    }

    /// <summary>The profile has no count of inputs but that of the logic inputs, so a padded record is cut to that.</summary>
    public async ValueTask<bool[]> ReadInputsAsync(Session session, int offset = 0)
    {
        var reply = await device.AskAsync(session, new(Code.GetInput, (byte)offset));
        if (device.Format.IsPadded
            && await device.Model.CountOrNoneAsync(session, ParameterId.LogicInputCount) is > 0 and var count)
        {
            reply = [.. reply.Take(((count + 7) / 8) - offset)];
        }

        return Bytes.Bits(reply);
    }

    public async ValueTask<GatewayData> ReadGatewayDataAsync(Session session, int offset)
    {
        device.RequireRoom(Code.GetGatewayData, Command.Of(Code.GetGatewayData).Reply.Most);
        return GatewayDataIn(await device.AskAsync(session, new(Code.GetGatewayData, (byte)offset)));
    }

    /// <summary>Speed, position and every output, with one command where the controller allows it.</summary>
    public async ValueTask<GatewayData> ReadMotionAsync(Session session)
    {
        var bytes = await device.Model.OutputBytesAsync(session);
        if (!device.Model.LacksGatewayData && bytes <= Math.Min(4, device.Format.Capacity - 5))
        {
            if (await device.AskIfKnownAsync(session, new(Code.GetGatewayData, 0)) is { } reply && reply.Length >= 5 + bytes)
                return GatewayDataIn(reply.AsSpan(0, 5 + bytes));
            device.Model.LacksGatewayData = true;
        }

        var display = await ReadDisplayAsync(session);
        return new(display.Speed, display.Position, await ReadOutputsAsync(session));
    }

    public ValueTask<ProcessData> ReadProcessDataAsync(Session session) =>
        device.Image?.ReadProcessDataAsync(session) ?? throw NoProcessData();

    public void RequireProcessData()
    {
        if (!DeutschmannSettings.HasProcessData(device.Setup))
            throw NoProcessData();
    }

    private static MultidropException NoProcessData() => MultidropException.Invalid(
        "This interface has no process data. Read position, speed or outputs instead, " +
        "or see the settings process-data and logic-bytes.");

    private static GatewayData GatewayDataIn(ReadOnlySpan<byte> reply) =>
        new(Bytes.WordAt(reply, 0), (int)Bytes.Number(reply[2..5]), Bytes.Bits(reply[5..Math.Min(9, reply.Length)]));

    /// <summary>
    /// A reply runs from its offset to the last output. One that fills its record may be padded, or may have been cut.
    /// </summary>
    private async ValueTask<bool[]> ReadBitsAsync(Session session, int offset, Func<int, Order> order)
    {
        List<byte> bytes = [.. await device.AskAsync(session, order(offset))];
        if (!device.Format.IsPadded && (device.Format is SerialRecord || bytes.Count != RecordFormat.UsualCapacity))
            return Bytes.Bits([.. bytes]);
        var wanted = ((await device.Model.CountAsync(session, ParameterId.OutputCount) + 7) / 8) - offset;
        while (bytes.Count < wanted)
            bytes.AddRange(await device.AskAsync(session, order(offset + bytes.Count)));
        return Bytes.Bits([.. bytes.Take(wanted)]);
    }
}
