using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>A command with no arguments and no result.</summary>
internal abstract record Control : Operation<MelsecProtocol, Done>
{
    protected abstract Command Command { get; }

    protected override void Check(MelsecProtocol device) => device.RequireProcedure(true);

    protected override async ValueTask<Done> RunAsync(MelsecProtocol device, Session session)
    {
        await device.AskAsync(session, new(Command));
        return default;
    }
}

[Operation(
    "run-cpu", Effect.UnrepeatableWrite, "Lifts a remote STOP, so that the CPU does what its key switch says (command 13).")]
internal sealed record RunCpu : Control
{
    protected override Command Command => Commands.Run;
}

[Operation("stop-cpu", Effect.Destructive, "Stops the CPU (command 14). The module may then close its connections for good.")]
internal sealed record StopCpu : Control
{
    protected override Command Command => Commands.Stop;
}

[Operation(
    "analyse-parameters", Effect.UnrepeatableWrite, "Has a stopped CPU take over the parameters that were written (command 12).")]
internal sealed record AnalyseParameters : Control
{
    protected override Command Command => Commands.AnalyseParameters;
}

[Operation("read-identity", Effect.Read, "Reads the CPU's type code, with the models that it stands for (command 15).")]
internal sealed record ReadIdentity : Operation<MelsecProtocol, MelsecIdentity>
{
    protected override bool IsExclusive => false;

    protected override void Check(MelsecProtocol device) => device.RequireProcedure(true);

    protected override async ValueTask<MelsecIdentity> RunAsync(MelsecProtocol device, Session session)
    {
        var code = (await device.AskAsync(session, new(Commands.ReadCpuType))).Span[0];
        return new(code, CpuModel.Matching(code));
    }
}

[Operation("send-loopback", Effect.Read, "Has the module send back 1 to 256 bytes (command 16).")]
internal sealed record SendLoopback(byte[] Data) : Operation<MelsecProtocol, byte[]>
{
    protected override bool IsExclusive => false;

    protected override void Check(MelsecProtocol device) =>
        Values.Require(
            "The number of bytes", Data.Length, 1, Commands.Loopback.Limit(device.RequireProcedure(true).Dialect.Coding));

    protected override async ValueTask<byte[]> RunAsync(MelsecProtocol device, Session session) =>
        (await device.AskAsync(session, Instruction.Carrying(Commands.Loopback, Data)))[1..].ToArray();
}
