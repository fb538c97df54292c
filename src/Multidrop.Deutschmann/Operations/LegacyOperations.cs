using System.Numerics;
using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

[Operation("read-limits", Effect.Read, "Legacy: reads the most programs, outputs, increments, dead time and axes.")]
internal sealed record ReadLimits : Operation<DeutschmannProtocol, LegacyLimits>
{
    protected override async ValueTask<LegacyLimits> RunAsync(DeutschmannProtocol device, Session session)
    {
        var reply = await device.AskAsync(session, new(Code.GetMaxpara));
        return LegacyCodec.Limits(reply, await device.Model.IsMultiTurnReplyAsync(session, Code.GetMaxpara, reply));
    }
}

[Operation("read-configuration", Effect.Read, "Legacy: reads the encoder's set-up and the controller's features.")]
internal sealed record ReadConfiguration : Operation<DeutschmannProtocol, LegacyConfiguration>
{
    protected override async ValueTask<LegacyConfiguration> RunAsync(DeutschmannProtocol device, Session session) =>
        LegacyCodec.Configuration(
            await device.AskAsync(session, new(Code.GetConfigPara)), await device.Model.IsMultiTurnAsync(session));
}

[Operation("write-configuration", Effect.Destructive, "Legacy: sets the encoder's set-up.")]
internal sealed record WriteConfiguration(
    int Encoder, int Resolution, int DeadTimeType, int LockedOutputs, int Turns = 1, int Axis = 0) : Change
{
    protected override void Check(DeutschmannProtocol device)
    {
        Values.Require("encoder", Encoder, 1, 5);
        Values.Require("resolution", Resolution, 1, LegacyCodec.FullRange);
        Values.Require("dead-time-type", DeadTimeType, 0, 4);
        Values.Require("locked-outputs", LockedOutputs, 0, byte.MaxValue);
        Values.Require("axis", Axis, 0, device.Format is SerialRecord ? 0 : 15);
        if (!BitOperations.IsPow2(Turns))
            throw MultidropException.Invalid($"turns must be a power of two, but is {Turns}.");
    }

    protected override async ValueTask MakeAsync(DeutschmannProtocol device, Session session)
    {
        var isMultiTurn = await device.Model.IsMultiTurnAsync(session);
        Values.Require("turns", Turns, 1, isMultiTurn ? CamCodec.LargestPoint : 1);
        byte[] turns = isMultiTurn ? [(byte)int.Log2(Turns)] : [];
        device.Model.Forget();
        await device.AskAsync(session, new(
            Code.SetConfigPara,
            [(byte)Axis, (byte)Encoder, .. Bytes.Word(Resolution), (byte)DeadTimeType, (byte)LockedOutputs, .. turns]));
    }
}

[Operation("read-system", Effect.Read, "Legacy: reads analogue factor, zero offset, direction, language and speed factor.")]
internal sealed record ReadSystem : Operation<DeutschmannProtocol, LegacySystem>
{
    protected override async ValueTask<LegacySystem> RunAsync(DeutschmannProtocol device, Session session) =>
        LegacyCodec.System(await device.AskAsync(session, new(Code.GetSystemPara)), await device.Model.IsMultiTurnAsync(session));
}

[Operation("write-system", Effect.Destructive,
    "Legacy: sets analogue factor, zero offset, direction, language and speed factor.")]
internal sealed record WriteSystem(int AnalogFactor, int Offset, bool Reversed, int Language, int SpeedFactor) : Change
{
    protected override void Check(DeutschmannProtocol device)
    {
        Values.Require("analog-factor", AnalogFactor, 0, ushort.MaxValue);
        Values.Require("language", Language, 0, 9);
        Values.Require("speed-factor", SpeedFactor, 0, 9999);
    }

    protected override async ValueTask MakeAsync(DeutschmannProtocol device, Session session)
    {
        var isMultiTurn = await device.Model.IsMultiTurnAsync(session);
        Values.Require("offset", Offset, 0, isMultiTurn ? CamCodec.LargestPoint : ushort.MaxValue);
        device.Model.Forget();
        var record = LegacyCodec.Encode(new(AnalogFactor, Offset, Reversed, Language, SpeedFactor), isMultiTurn);
        await device.AskAsync(session, new(Code.SetSystemPara, record));
    }
}

[Operation("read-gear", Effect.Read, "Legacy: reads the scaled resolution and its unit.")]
internal sealed record ReadGear : Operation<DeutschmannProtocol, LegacyGear>
{
    protected override async ValueTask<LegacyGear> RunAsync(DeutschmannProtocol device, Session session) =>
        LegacyCodec.Gear(await device.AskAsync(session, new(Code.GetGearPara)));
}

[Operation("write-gear", Effect.Destructive, "Legacy: sets the scaled resolution and its unit.")]
internal sealed record WriteGear(int Resolution, int DecimalPoint = 0, string Unit = "") : Change
{
    protected override void Check(DeutschmannProtocol device)
    {
        Values.Require("resolution", Resolution, 1, ushort.MaxValue);
        Values.Require("decimal-point", DecimalPoint, 0, byte.MaxValue);
        Bytes.RequireText("The unit", Unit, 3);
    }

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session)
    {
        device.Model.Forget();
        return device.WriteCheckedAsync(
            session, new(Code.SetGearPara, [.. Bytes.Word(Resolution), (byte)DecimalPoint, .. Bytes.Padded(Unit, 3)]));
    }
}

[Operation("read-log-entry", Effect.Read, "Legacy: reads an entry of the log of changes.")]
internal sealed record ReadLogEntry(int Entry) : Operation<DeutschmannProtocol, ControllerLogEntry>
{
    protected override void Check(DeutschmannProtocol device) => Values.Require("entry", Entry, 0, 4095);

    protected override async ValueTask<ControllerLogEntry> RunAsync(DeutschmannProtocol device, Session session)
    {
        ValueTask<byte[]> Block(byte block) =>
            device.AskAsync(session, new(Code.GetProtRec, [.. Bytes.Word(Entry), block, 0, 0, 0, 0, 0]));

        var (head, before, after) = (await Block(0), await Block(1), await Block(2));
        return LegacyCodec.Entry(head, before, after);
    }
}

[Operation("erase-log", Effect.Destructive, "Legacy: erases the log of changes.")]
internal sealed record EraseLog : Change
{
    protected override async ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        await device.AskAsync(session, new(Code.GetProtRec, 0, 0, 0, 1, 0, 0, 0, 0) { Effect = Effect.Destructive });
}

[Operation("write-log-clock", Effect.RepeatableWrite,
    "Legacy: sets the log's clock, as a time since its zero in steps of 10 ms.")]
internal sealed record WriteLogClock(TimeSpan Time) : Change
{
    private long Steps => Time.Ticks / (10 * TimeSpan.TicksPerMillisecond);

    protected override void Check(DeutschmannProtocol device) =>
        Values.Require("The time in steps of 10 ms", Steps, 0, uint.MaxValue);

    protected override async ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        await device.AskAsync(
            session, new(Code.GetProtRec, [0, 0, 0, 2, .. Bytes.Of(Steps, 4)]) { Effect = Effect.RepeatableWrite });
}

[Operation("read-mat", Effect.Read, "Mat switch: reads the outputs of a position.")]
internal sealed record ReadMat(int Program, int Position) : Operation<DeutschmannProtocol, MatRow>
{
    protected override void Check(DeutschmannProtocol device)
    {
        CamCodec.RequireProgram(Program);
        Values.Require("position", Position, 0, ushort.MaxValue);
    }

    protected override async ValueTask<MatRow> RunAsync(DeutschmannProtocol device, Session session)
    {
        var reply = await device.AskAsync(session, new(Code.GetOutputMatte, [(byte)Program, .. Bytes.Word(Position)]));
        var outputs = device.Format.IsPadded ? await device.Model.OutputBytesAsync(session) : reply.Length;
        return new(Bytes.WordAt(reply, 0), Bytes.Bits([.. reply.Skip(2).Take(outputs)]));
    }
}

[Operation("write-mat", Effect.UnrepeatableWrite,
    "Mat switch: changes, inserts or deletes a position; outputs lists those that are on.")]
internal sealed record WriteMat(
    int Program, int Position, IReadOnlyList<int>? Outputs = null, MatAction Action = MatAction.Change) : Change
{
    protected override bool IsDestructive => Action is MatAction.Rebuild or MatAction.Disable;

    protected override void Check(DeutschmannProtocol device)
    {
        CamCodec.RequireProgram(Program);
        Values.Require("position", Position, 0, ushort.MaxValue);
        Values.Require("action", (int)Action, 0, (int)MatAction.Disable);
        foreach (var output in Outputs ?? [])
            Values.Require("Each of outputs", output, 1, 32);
    }

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session)
    {
        var outputs = Bytes.Pack(Enumerable.Range(1, 32).Select((Outputs ?? []).Contains));
        return device.WriteCheckedAsync(
            session, new(Code.SetOutputMatte, [(byte)Program, .. Bytes.Word(Position), .. outputs, (byte)Action]));
    }
}
