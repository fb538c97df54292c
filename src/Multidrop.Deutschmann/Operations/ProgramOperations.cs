using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

[Operation("read-program", Effect.Read, "Reads a program's cams, dead times and logic, and the output names.")]
internal sealed record ReadProgram(int Program) : Operation<DeutschmannProtocol, CamProgram>
{
    protected override void Check(DeutschmannProtocol device) => CamCodec.RequireProgram(Program);

    protected override ValueTask<CamProgram> RunAsync(DeutschmannProtocol device, Session session) =>
        new ProgramTransfer(device, session).ReadAsync(Program);
}

/// <summary>The program travels as the text of its file, which is plain data and can be typed.</summary>
[Operation("compare-program", Effect.Read, "As diff-program, given the text of a program file.")]
internal sealed record CompareProgram(string Text) : Operation<DeutschmannProtocol, IReadOnlyList<ProgramDifference>>
{
    protected override void Check(DeutschmannProtocol device) => ProgramFile.Parse(Text, "text");

    protected override async ValueTask<IReadOnlyList<ProgramDifference>> RunAsync(DeutschmannProtocol device, Session session) =>
        [.. (await new ProgramTransfer(device, session).CompareAsync(ProgramFile.Parse(Text, "text")))
            .Select(edit => edit.Difference)];
}

[Operation("write-program", Effect.UnrepeatableWrite, "As apply-program, given the text of a program file.")]
internal sealed record WriteProgram(string Text) : Operation<DeutschmannProtocol, IReadOnlyList<ProgramDifference>>
{
    protected override void Check(DeutschmannProtocol device) => ProgramFile.Parse(Text, "text");

    protected override ValueTask<IReadOnlyList<ProgramDifference>> RunAsync(DeutschmannProtocol device, Session session) =>
        new ProgramTransfer(device, session, passes: 3).WriteAsync(ProgramFile.Parse(Text, "text"));
}

[Operation("erase-program", Effect.Destructive, "Deletes a program's cams, dead times and logic, and lists what it held.")]
internal sealed record EraseProgram(int Program) : Operation<DeutschmannProtocol, IReadOnlyList<ProgramDifference>>
{
    protected override void Check(DeutschmannProtocol device) => CamCodec.RequireProgram(Program);

    protected override ValueTask<IReadOnlyList<ProgramDifference>> RunAsync(DeutschmannProtocol device, Session session) =>
        new ProgramTransfer(device, session, passes: 3).WriteAsync(new(Program));
}
