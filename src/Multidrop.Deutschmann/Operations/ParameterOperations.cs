using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

[Operation("read-identity", Effect.Read, "Reads the controller's name, type, firmware and serial number.")]
internal sealed record ReadIdentity : Operation<DeutschmannProtocol, ControllerIdentity>
{
    public static async ValueTask<ControllerIdentity> FromAsync(DeutschmannProtocol device, Session session)
    {
        var model = device.Model;
        if (await model.FactAsync(session, ParameterId.SoftwareRevision) is not { } software)
        {
            var reply = await device.AskAsync(session, new(Code.GetTyp));
            return new(null, reply[0], Bytes.Text(reply.AsSpan(1, 3)), null);
        }

        return new(
            await model.FactAsync(session, ParameterId.UnitName) is { } name ? Bytes.Text(Bytes.Of(name, 4)) : null,
            await model.FactAsync(session, ParameterId.UnitType),
            Bytes.Text(Bytes.Of(software, 4)),
            await model.FactAsync(session, ParameterId.SerialNumber));
    }

    protected override ValueTask<ControllerIdentity> RunAsync(DeutschmannProtocol device, Session session) =>
        FromAsync(device, session);
}

[Operation("read-parameter", Effect.Read, "Reads a parameter, by name or number, with its minimum and maximum.")]
internal sealed record ReadParameter(string Name) : Operation<DeutschmannProtocol, ControllerParameter>
{
    protected override string Subject => Name;

    protected override void Check(DeutschmannProtocol device) => Parameter.Parse(Name);

    protected override async ValueTask<ControllerParameter> RunAsync(DeutschmannProtocol device, Session session) =>
        await device.Parameters.ReadWithLimitsAsync(session, Parameter.Parse(Name))
            ?? throw Parameter.Parse(Name).Refusal(Parameter.Missing);
}

[Operation("read-parameters", Effect.Read, "Reads every parameter that the controller has, with its minimum and maximum.")]
internal sealed record ReadParameters : Operation<DeutschmannProtocol, IReadOnlyList<ControllerParameter>>
{
    protected override async ValueTask<IReadOnlyList<ControllerParameter>> RunAsync(DeutschmannProtocol device, Session session)
    {
        List<ControllerParameter> values = [];
        foreach (var (index, parameter) in Parameter.All.Index())
        {
            if (!parameter.IsAction && await device.Parameters.ReadWithLimitsAsync(session, parameter) is { } value)
                values.Add(value);
            session.ReportProgress(index + 1, Parameter.All.Count);
        }

        return values;
    }
}

[Operation("write-parameter", Effect.UnrepeatableWrite,
    "Sets a parameter. The encoder's set-up, the interface and actions are destructive.")]
internal sealed record WriteParameter(string Name, uint Value) : Change
{
    protected override string Subject => Name;

    protected override bool IsDestructive => Parameter.Parse(Name).EffectOfWrite == Effect.Destructive;

    protected override TimeSpan ExtraTime(DeutschmannProtocol device) =>
        Parameter.Parse(Name).IsAction ? device.SlowTimeout : default;

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Parameters.WriteAsync(session, Parameter.Parse(Name), Value);
}

[Operation("select-program", Effect.RepeatableWrite, "Makes a program the one that switches the outputs.")]
internal sealed record SelectProgram(int Program) : Change
{
    protected override void Check(DeutschmannProtocol device) => CamCodec.RequireProgram(Program);

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Parameters.SelectAsync(session, ParameterId.ActiveProgram, Program);
}

[Operation("select-axis", Effect.RepeatableWrite, "Makes an axis the active one.")]
internal sealed record SelectAxis(int Axis) : Change
{
    protected override void Check(DeutschmannProtocol device) => Values.Require("axis", Axis, 1, byte.MaxValue);

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Parameters.SelectAsync(session, ParameterId.ActiveAxis, Axis);
}
