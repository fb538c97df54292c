using Multidrop.Drivers;

namespace Multidrop.Melsec;

internal static class Programs
{
    public static Target Sequence(this MelsecProgram program) => program.Choose(Target.MainProgram, Target.SubProgram);

    public static Target Microcomputer(this MelsecProgram program) =>
        program.Choose(Target.MainMicrocomputerProgram, Target.SubMicrocomputerProgram);

    private static Target Choose(this MelsecProgram program, Target main, Target sub) => program switch
    {
        MelsecProgram.Main => main,
        MelsecProgram.Sub => sub,
        _ => throw MultidropException.Invalid("program must be main or sub."),
    };
}

[Operation("read-parameters", Effect.Read, "Reads bytes of the CPU's parameters (command 10; layout assumed).")]
internal sealed record ReadParameters(int Address = 0, int Count = AddressMap.ParameterBytes) : ByteRead(Count)
{
    protected override Location Head(AddressMap map) => map.Memory(Target.Parameters, Address);
}

[Operation("write-parameters", Effect.Destructive, "Writes bytes of a stopped CPU's parameters (command 11; layout assumed).")]
internal sealed record WriteParameters(int Address, byte[] Data) : WriteRun
{
    protected override Location Head(AddressMap map) => map.Memory(Target.Parameters, Address);

    protected override byte[] Encode() => Data;
}

[Operation("read-program", Effect.Read, "Reads steps of a sequence program (commands 0A, 0B; layout assumed).")]
internal sealed record ReadProgram(int Step, int Count, MelsecProgram Program = MelsecProgram.Main) : WordRead(Count)
{
    protected override Location Head(AddressMap map) => map.Memory(Program.Sequence(), Step);
}

[Operation("write-program", Effect.Destructive, "Writes steps of a sequence program (commands 0C, 0D; layout assumed).")]
internal sealed record WriteProgram(int Step, IReadOnlyList<ushort> Values, MelsecProgram Program = MelsecProgram.Main) : WriteRun
{
    protected override Location Head(AddressMap map) => map.Memory(Program.Sequence(), Step);

    protected override byte[] Encode() => Units.ToData(Values);
}

[Operation(
    "read-set-values", Effect.Read, "Reads set values from a timer or counter such as T5 on (commands 0A, 0B; layout assumed).")]
internal sealed record ReadSetValues(string Address, int Count = 1, MelsecProgram Program = MelsecProgram.Main)
    : ReadRun<string[]>(Count)
{
    protected override Location Head(AddressMap map) => map.SetValue(Program.Sequence(), Address);

    protected override string[] Result(ReadOnlySpan<byte> data) => Array.ConvertAll(Units.ToWords(data), SetValues.Spell);
}

[Operation(
    "write-set-values", Effect.Destructive,
    "Writes set values such as K10 or D5 into a program (commands 0C, 0D; layout assumed).")]
internal sealed record WriteSetValues(string Address, IReadOnlyList<string> Values, MelsecProgram Program = MelsecProgram.Main)
    : WriteRun
{
    protected override Location Head(AddressMap map) => map.SetValue(Program.Sequence(), Address);

    protected override byte[] Encode() => Units.ToData([.. Values.Select(SetValues.Parse)]);
}

[Operation(
    "read-microcomputer-program", Effect.Read, "Reads bytes of a microcomputer program (commands 1E, 1F; layout assumed).")]
internal sealed record ReadMicrocomputerProgram(int Address, int Count, MelsecProgram Program = MelsecProgram.Main) : ByteRead(Count)
{
    protected override Location Head(AddressMap map) => map.Memory(Program.Microcomputer(), Address);
}

[Operation(
    "write-microcomputer-program", Effect.Destructive,
    "Writes bytes of a microcomputer program (commands 20, 21; layout assumed).")]
internal sealed record WriteMicrocomputerProgram(int Address, byte[] Data, MelsecProgram Program = MelsecProgram.Main) : WriteRun
{
    protected override Location Head(AddressMap map) => map.Memory(Program.Microcomputer(), Address);

    protected override byte[] Encode() => Data;
}

[Operation("read-comments", Effect.Read, "Reads bytes of the comment memory (command 1C; layout assumed).")]
internal sealed record ReadComments(int Address, int Count) : ByteRead(Count)
{
    protected override Location Head(AddressMap map) => map.Memory(Target.Comments, Address);
}

[Operation("write-comments", Effect.Destructive, "Writes bytes of the comment memory (command 1D; layout assumed).")]
internal sealed record WriteComments(int Address, byte[] Data) : WriteRun
{
    protected override Location Head(AddressMap map) => map.Memory(Target.Comments, Address);

    protected override byte[] Encode() => Data;
}

[Operation("read-extension-comments", Effect.Read, "Reads bytes of the extension comment memory (command 39; layout assumed).")]
internal sealed record ReadExtensionComments(int Address, int Count) : ByteRead(Count)
{
    protected override Location Head(AddressMap map) => map.Memory(Target.ExtensionComments, Address);
}

[Operation(
    "write-extension-comments", Effect.Destructive, "Writes bytes of the extension comment memory (command 3A; layout assumed).")]
internal sealed record WriteExtensionComments(int Address, byte[] Data) : WriteRun
{
    protected override Location Head(AddressMap map) => map.Memory(Target.ExtensionComments, Address);

    protected override byte[] Encode() => Data;
}
