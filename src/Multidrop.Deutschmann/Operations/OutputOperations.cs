using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

[Operation("read-dead-time", Effect.Read, "Reads an output's dead times.")]
internal sealed record ReadDeadTime(int Program, int Output) : Operation<DeutschmannProtocol, DeadTime>
{
    protected override void Check(DeutschmannProtocol device) => CamCodec.RequirePlace(Program, Output);

    protected override async ValueTask<DeadTime> RunAsync(DeutschmannProtocol device, Session session) =>
        (await device.Outputs.ReadDeadTimeAsync(session, Program, Output) ?? throw OutputTable.Lacks("dead times")).Value;
}

[Operation("write-dead-time", Effect.RepeatableWrite,
    "Sets an output's dead times. Off defaults to on; direction and count stay unless given.")]
internal sealed record WriteDeadTime(
    int Program, int Output, TimeSpan On, TimeSpan? Off = null, UpdateDirection? Direction = null, int? Count = null) : Change
{
    protected override void Check(DeutschmannProtocol device) => CamCodec.RequirePlace(Program, Output);

    protected override async ValueTask MakeAsync(DeutschmannProtocol device, Session session)
    {
        var (old, codec) = await device.Outputs.ReadDeadTimeAsync(session, Program, Output)
            ?? throw OutputTable.Lacks("dead times");
        await device.AskAsync(
            session, codec.Write(Program, new(Output, On, Off ?? On, Direction ?? old.Direction, Count ?? old.Count)));
    }
}

[Operation("read-logic", Effect.Read, "Reads the logic rule of an output or a marker.")]
internal sealed record ReadLogic(int Program, int Target, bool Marker = false) : Operation<DeutschmannProtocol, string?>
{
    protected override void Check(DeutschmannProtocol device)
    {
        CamCodec.RequireProgram(Program);
        Values.Require("target", Target, 1, LogicCodec.MostTargets);
    }

    protected override async ValueTask<string?> RunAsync(DeutschmannProtocol device, Session session) =>
        await device.Outputs.ReadLogicRecordAsync(session, Program, Target, Marker) is { } record
            ? device.Outputs.RuleIn(record, Target, Marker)
            : throw OutputTable.Lacks("logic");
}

[Operation("write-logic", Effect.RepeatableWrite, "Sets a logic rule, such as 'output3 = cam3 and not input2'.")]
internal sealed record WriteLogic(int Program, string Rule) : Change
{
    protected override void Check(DeutschmannProtocol device)
    {
        CamCodec.RequireProgram(Program);
        Record(device);
    }

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Outputs.WriteLogicRecordAsync(session, Program, Record(device));

    private byte[] Record(DeutschmannProtocol device) => LogicCodec.Encode(LogicText.Parse(Rule), device.FirstOperand);
}

[Operation("delete-logic", Effect.RepeatableWrite, "Deletes the logic rule of an output or a marker.")]
internal sealed record DeleteLogic(int Program, int Target, bool Marker = false) : Change
{
    protected override void Check(DeutschmannProtocol device)
    {
        CamCodec.RequireProgram(Program);
        Values.Require("target", Target, 1, LogicCodec.MostTargets);
    }

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Outputs.WriteLogicRecordAsync(session, Program, LogicCodec.Deletion(LogicCodec.TargetByte(Target, Marker)));
}

[Operation("read-output-name", Effect.Read, "Reads an output's name.")]
internal sealed record ReadOutputName(int Output) : Operation<DeutschmannProtocol, string>
{
    protected override void Check(DeutschmannProtocol device) => CamCodec.RequirePlace(0, Output);

    protected override async ValueTask<string> RunAsync(DeutschmannProtocol device, Session session) =>
        await device.Outputs.ReadNameAsync(session, Output) ?? throw OutputTable.Lacks("output names");
}

[Operation("write-output-name", Effect.RepeatableWrite, "Sets an output's name, for all programs.")]
internal sealed record WriteOutputName(int Output, string Name) : Change
{
    protected override void Check(DeutschmannProtocol device) => CamCodec.RequirePlace(0, Output);

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Outputs.WriteNameAsync(session, Output, Name);
}
