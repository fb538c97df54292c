using Multidrop.Drivers;

namespace Multidrop.Melsec;

internal enum Verb
{
    Read,
    Write,

    /// <summary>Writes to a list of unrelated places.</summary>
    Scatter,

    /// <summary>Gives the module the list that <see cref="Monitor"/> then reads.</summary>
    Register,
    Monitor,
    Control,
    Identify,
    Echo,
}

/// <summary>What a command addresses. The first members are those of <see cref="MelsecMemory"/>.</summary>
internal enum Target
{
    Parameters = MelsecMemory.Parameters,
    MainProgram = MelsecMemory.MainProgram,
    SubProgram = MelsecMemory.SubProgram,
    MainMicrocomputerProgram = MelsecMemory.MainMicrocomputerProgram,
    SubMicrocomputerProgram = MelsecMemory.SubMicrocomputerProgram,
    Comments = MelsecMemory.Comments,
    ExtensionComments = MelsecMemory.ExtensionComments,
    Devices,
    ExtensionRegisters,
    DirectRegisters,
    SpecialModule,
    FixedBuffer,
    RandomAccessBuffer,
    Cpu,
}

/// <summary>The fields that follow a request's first byte.</summary>
internal enum Field
{
    Station,
    Timer,

    /// <summary>A device's code above its 32-bit number.</summary>
    Device,

    /// <summary>A block number above a <see cref="Device"/>.</summary>
    Register,
    Address16,
    Address24,
    Module,

    /// <summary>One byte, in which 0 stands for 256.</summary>
    Count,
    WideCount,
    Zero,
    Data,

    /// <summary>As many places as the count says, each with its value if the command writes.</summary>
    Entries,
}

/// <summary>One row of <see cref="Commands"/>.</summary>
internal sealed class Command(int code, string name, Verb verb, Target target, Unit unit, int limit, Field[] fields)
{
    public const int ReplyFlag = 0x80;

    public int Code => code;

    public string Name => name;

    public Verb Verb => verb;

    public Target Target => target;

    public Unit Unit => unit;

    public ReadOnlySpan<Field> Fields => fields;

    /// <summary>The buffers belong to the module. Their frames name no station.</summary>
    public bool IsForBuffer => target is Target.FixedBuffer or Target.RandomAccessBuffer;

    public bool NeedsCpu => !IsForBuffer && verb != Verb.Echo;

    public Field EntryField => target == Target.Devices ? Field.Device : Field.Register;

    public int EntryValueBytes => verb == Verb.Scatter ? unit.Width() : 0;

    public Effect Effect { get; init; } = verb is Verb.Write or Verb.Scatter ? Effect.RepeatableWrite : Effect.Read;

    /// <summary>The limit for words of 16 bit devices, where it is lower.</summary>
    public int? BitDeviceLimit { get; init; }

    /// <summary>The limits of an FX, where they are lower: for word devices, and for bit devices.</summary>
    public (int Words, int Bits)? FxLimit { get; init; }

    /// <summary>The most units in one request.</summary>
    public int Limit(Coding coding, DeviceType? device = null, CpuModel? cpu = null) =>
        IsForBuffer && coding == Coding.Ascii ? limit / 2
        : cpu is { IsFx: true } && FxLimit is var (words, bits) ? (device is { IsBit: true } ? bits : words)
        : device is { IsBit: true } ? BitDeviceLimit ?? limit
        : limit;
}
