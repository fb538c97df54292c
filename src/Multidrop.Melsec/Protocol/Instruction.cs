namespace Multidrop.Melsec;

/// <summary>An address as a frame carries it.</summary>
/// <param name="Code">The device's code; 0 where the command has none.</param>
/// <param name="Number">The device's number, or an address in bytes, words or steps.</param>
/// <param name="Block">The block of an extension register, or the number of a special module.</param>
internal readonly record struct Place(int Code, uint Number, int Block = 0)
{
    public ulong Packed => ((ulong)Block << 48) | ((ulong)Code << 32) | Number;

    public static Place Unpack(ulong packed) => new((ushort)(packed >> 32), (uint)packed, (ushort)(packed >> 48));
}

/// <summary>What a request says, in either coding.</summary>
internal readonly record struct Instruction(Command Command)
{
    /// <summary>The PC number of the CPU that holds the module.</summary>
    public const int LocalStation = 0xFF;

    public static readonly TimeSpan TimerTick = TimeSpan.FromMilliseconds(250);

    public int Station { get; init; } = LocalStation;

    /// <summary>How long the module waits for the CPU, in ticks; 0 for ever.</summary>
    public int Timer { get; init; }

    public Place Head { get; init; }

    /// <summary>Units or entries. A monitor request does not carry it, but its reply has that many.</summary>
    public int Count { get; init; }

    public ReadOnlyMemory<Place> Entries { get; init; }

    /// <summary>What is written, from the head on or entry by entry.</summary>
    public ReadOnlyMemory<byte> Data { get; init; }

    /// <summary>The units in a good reply. A CPU type has a filler after it, and an echo has its length before it.</summary>
    public int ReplyCount => Command.Verb switch
    {
        Verb.Read or Verb.Monitor => Count,
        Verb.Identify => 2,
        Verb.Echo => 1 + Count,
        _ => 0,
    };

    public static Instruction Carrying(Command command, ReadOnlyMemory<byte> data) =>
        new(command) { Count = data.Length / command.Unit.Width(), Data = data };
}
