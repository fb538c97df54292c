using static System.FormattableString;

namespace Multidrop.Melsec;

/// <summary>An unbroken run of numbers that one pair of commands reads and writes.</summary>
internal sealed record Region(Command Read, Command Write, int First, int Last)
{
    public DeviceType? Device { get; init; }

    /// <summary>The block of extension registers, or the special module's number.</summary>
    public int Block { get; init; }

    public Unit Unit => Read.Unit;

    /// <summary>The numbers that one unit covers.</summary>
    public int Step => Device is { IsBit: true } && Unit == Unit.Word ? Units.BitsInWord : 1;

    /// <summary>Bit devices, taken sixteen at a time.</summary>
    public Region InWords => Unit == Unit.Bit ? this with { Read = Commands.ReadWords, Write = Commands.WriteWords } : this;

    public static Region Of(Target target, int first, int last) =>
        new(Commands.For(Verb.Read, target), Commands.For(Verb.Write, target), first, last);

    /// <summary>A place as the user would type it.</summary>
    public static string Name(Target target, Place place, CpuModel? cpu = null) => target switch
    {
        Target.Devices => DeviceType.WithCode(place.Code, cpu)?.Spell(place.Number)
            ?? $"device {place.Code:X4} number {place.Number}",
        Target.ExtensionRegisters => $"ER{place.Block}-{place.Number}",
        Target.DirectRegisters => $"number {place.Number}",
        Target.SpecialModule => $"module:0x{place.Block:X2}:0x{place.Number:X}",
        Target.RandomAccessBuffer => $"buffer:{place.Number}",
        Target.MainProgram or Target.SubProgram => place.Number switch
        {
            >= SetValues.Counters => $"C{place.Number - SetValues.Counters}",
            >= SetValues.Timers => $"T{place.Number - SetValues.Timers}",
            _ => $"step {place.Number}",
        },
        _ => $"address 0x{place.Number:X}",
    };

    /// <summary>The unit with this index, counted from the region's start.</summary>
    public Location At(int index) => new(this, First + (index * Step));
}

/// <summary>A number in a region.</summary>
internal readonly record struct Location(Region Region, int Number)
{
    public Place Place => new(Region.Device?.Code ?? 0, (uint)Number, Region.Block);

    public int Index => (Number - Region.First) / Region.Step;

    public Location After(int units) => this with { Number = Number + (units * Region.Step) };

    public Location AsBits() => Region.Unit == Unit.Bit
        ? this
        : throw MultidropException.Invalid(
            $"{this} is a word, not a bit. The bit devices are X, Y, M, L, S, B, F, TS, TC, CS and CC.");

    public Location AsWords()
    {
        if (Region.Unit == Unit.Byte)
        {
            throw MultidropException.Invalid(
                $"{this} is counted in bytes. Use read and write with a type, or the special module's operations.");
        }

        var words = this with { Region = Region.InWords };
        return words.Region.At(words.Index) is var start && start.Number == Number
            ? words
            : throw MultidropException.Invalid(
                $"A word of bit devices begins at every 16th, such as {start}, and not at {this}.");
    }

    /// <summary>Checks that so many units from here lie within the region.</summary>
    public Location Holding(long count)
    {
        if (count < 1)
            throw MultidropException.Invalid(Invariant($"There must be at least one value, but the count is {count}."));
        if (Number >= Region.First && Number + (count * Region.Step) - 1 <= Region.Last)
            return this;
        var what = Number < 0 ? Invariant($"{Number} lies")
            : count == 1 ? $"{this} lies"
            : $"{count} {Region.Unit.Plural()} from {this} reach";
        throw MultidropException.Invalid($"{what} outside the range {Region.At(0)} to {this with { Number = Region.Last }}.");
    }

    public override string ToString() => Region is { Read.Target: Target.Devices, Device: { } device }
        ? device.Spell((uint)Number)
        : Region.Name(Region.Read.Target, Place);
}
