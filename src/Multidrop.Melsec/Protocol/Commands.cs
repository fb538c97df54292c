using Multidrop.Drivers;
using static Multidrop.Melsec.Field;

namespace Multidrop.Melsec;

/// <summary>Every frame's layout. The encoder, the simulator and the explainer all work from this table.</summary>
internal static class Commands
{
    private const int Most = 256;
    private const int MostBufferWords = 1017;

    private static readonly Field[] Bare = [Station, Field.Timer];
    private static readonly Field[] OfDevices = [.. Bare, Device, Count, Zero];
    private static readonly Field[] OfRegisters = [.. Bare, Register, Count, Zero];
    private static readonly Field[] OfModule = [.. Bare, Address24, Count, Module, Zero];
    private static readonly Field[] OfList = [.. Bare, Count, Zero, Entries];
    private static readonly Field[] OfBuffer = [Zero, Address16, WideCount];

    // These two are assumed: the manual shows the bodies of 14 commands only in figures that were not to be had.
    private static readonly Field[] AssumedShort = [.. Bare, Address16, Count, Zero];
    private static readonly Field[] AssumedLong = [.. Bare, Address24, Count];

    public static readonly Command ReadBits = new(0x00, "read bits", Verb.Read, Target.Devices, Unit.Bit, Most, OfDevices);

    public static readonly Command ReadWords =
        new(0x01, "read words", Verb.Read, Target.Devices, Unit.Word, Most, OfDevices)
        {
            BitDeviceLimit = 128,
            FxLimit = (64, 32)
        };

    public static readonly Command WriteBits =
        new(0x02, "write bits", Verb.Write, Target.Devices, Unit.Bit, Most, [.. OfDevices, Data]) { FxLimit = (160, 160) };

    public static readonly Command WriteWords =
        new(0x03, "write words", Verb.Write, Target.Devices, Unit.Word, Most, [.. OfDevices, Data])
        {
            BitDeviceLimit = 40,
            FxLimit = (64, 10),
        };

    public static readonly Command AnalyseParameters = Control(0x12, "analyse parameters", Effect.UnrepeatableWrite);
    public static readonly Command Run = Control(0x13, "remote RUN", Effect.UnrepeatableWrite);
    public static readonly Command Stop = Control(0x14, "remote STOP", Effect.Destructive);
    public static readonly Command ReadCpuType = new(0x15, "read CPU type", Verb.Identify, Target.Cpu, Unit.Byte, 0, Bare);
    public static readonly Command Loopback =
        new(0x16, "loopback", Verb.Echo, Target.Cpu, Unit.Byte, Most, [.. Bare, Count, Data]);

    public static readonly Command FixedBuffer =
        new(0x60, "fixed buffer", Verb.Write, Target.FixedBuffer, Unit.Word, MostBufferWords, [Zero, WideCount, Data])
        {
            Effect = Effect.UnrepeatableWrite,
        };

    public static readonly IReadOnlyList<Command> All =
    [
        ReadBits, ReadWords, WriteBits, WriteWords, AnalyseParameters, Run, Stop, ReadCpuType, Loopback, FixedBuffer,
        new(0x04, "write random bits", Verb.Scatter, Target.Devices, Unit.Bit, 80, OfList),
        new(0x05, "write random words", Verb.Scatter, Target.Devices, Unit.Word, 40, OfList) { FxLimit = (10, 10) },
        new(0x19, "write random extension registers", Verb.Scatter, Target.ExtensionRegisters, Unit.Word, 40, OfList),
        .. Monitoring(0x06, 0x08, "bits", Target.Devices, Unit.Bit, 40),
        .. Monitoring(0x07, 0x09, "words", Target.Devices, Unit.Word, 20),
        .. Monitoring(0x1A, 0x1B, "extension registers", Target.ExtensionRegisters, Unit.Word, 20),
        .. Pair(0x0E, 0x0F, "special module", Target.SpecialModule, Unit.Byte, OfModule),
        .. Pair(0x17, 0x18, "extension registers", Target.ExtensionRegisters, Unit.Word, OfRegisters),
        .. Pair(0x3B, 0x3C, "direct registers", Target.DirectRegisters, Unit.Word, OfDevices),
        .. Pair(0x61, 0x62, "random-access buffer", Target.RandomAccessBuffer, Unit.Word, OfBuffer, MostBufferWords),
        .. Pair(0x0A, 0x0C, "main program", Target.MainProgram, Unit.Word, AssumedShort),
        .. Pair(0x0B, 0x0D, "sub program", Target.SubProgram, Unit.Word, AssumedShort),
        .. Pair(0x10, 0x11, "parameters", Target.Parameters, Unit.Byte, AssumedLong),
        .. Pair(0x1C, 0x1D, "comments", Target.Comments, Unit.Byte, AssumedShort),
        .. Pair(0x1E, 0x20, "main microcomputer program", Target.MainMicrocomputerProgram, Unit.Byte, AssumedShort),
        .. Pair(0x1F, 0x21, "sub microcomputer program", Target.SubMicrocomputerProgram, Unit.Byte, AssumedShort),
        .. Pair(0x39, 0x3A, "extension comments", Target.ExtensionComments, Unit.Byte, AssumedLong),
    ];

    private static readonly Dictionary<int, Command> ByCode = All.ToDictionary(command => command.Code);

    public static Command? WithCode(int code) => ByCode.GetValueOrDefault(code);

    /// <summary>The command that does this to a target. Only devices come in two units.</summary>
    public static Command For(Verb verb, Target target, Unit? unit = null) =>
        All.First(command => command.Verb == verb && command.Target == target && command.Unit == (unit ?? command.Unit));

    private static Command Control(int code, string name, Effect effect) =>
        new(code, name, Verb.Control, Target.Cpu, Unit.Byte, 0, Bare) { Effect = effect };

    private static Command[] Monitoring(int register, int monitor, string noun, Target target, Unit unit, int limit) =>
    [
        new(register, $"register {noun} for monitoring", Verb.Register, target, unit, limit, OfList),
        new(monitor, $"monitor {noun}", Verb.Monitor, target, unit, limit, Bare),
    ];

    private static Command[] Pair(int read, int write, string noun, Target target, Unit unit, Field[] head, int limit = Most) =>
    [
        new(read, $"read {noun}", Verb.Read, target, unit, limit, head),
        new(write, $"write {noun}", Verb.Write, target, unit, limit, [.. head, Data])
        {
            Effect = Enum.IsDefined((MelsecMemory)target) ? Effect.Destructive : Effect.RepeatableWrite,
        },
    ];
}
