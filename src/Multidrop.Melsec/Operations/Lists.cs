using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>Lists of unrelated addresses, for random writes and monitoring.</summary>
internal static class Lists
{
    /// <summary>
    /// One instruction for the whole list. Its addresses decide between the commands for devices and for extension registers.
    /// </summary>
    public static Instruction Of(AddressMap map, Verb verb, Unit unit, IReadOnlyList<string> addresses)
    {
        if (addresses.Count == 0)
            throw MultidropException.Invalid("The list must have at least one address.");
        Location[] all =
            [.. addresses.Select(map.Find).Select(one => (unit == Unit.Bit ? one.AsBits() : one.AsWords()).Holding(1))];
        var target = all[0].Region.Read.Target;
        if (target is not (Target.Devices or Target.ExtensionRegisters) || all.Any(one => one.Region.Read.Target != target))
        {
            throw MultidropException.Invalid(
                "A list holds either devices, such as D100, or extension file registers, such as ER2-70.");
        }

        return new(Commands.For(verb, target, unit)) { Count = all.Length, Entries = Array.ConvertAll(all, one => one.Place) };
    }

    public static List<Instruction> Writes(MelsecProtocol device, Unit unit, IReadOnlyList<string> addresses, byte[] data)
    {
        var (whole, width) = (Of(device.Map, Verb.Scatter, unit, addresses), unit.Width());
        if (data.Length != whole.Count * width)
        {
            throw MultidropException.Invalid(
                $"There are {whole.Count} addresses but {data.Length / width} values. Give one value for each.");
        }

        var most = whole.Command.Limit(device.Dialect.Coding, cpu: device.Map.Cpu);
        return
        [
            .. whole.Entries.ToArray().Chunk(most).Zip(
                data.Chunk(most * width),
                (entries, values) => whole with { Count = entries.Length, Entries = entries, Data = values }),
        ];
    }
}

[Operation("write-random-bits", Effect.RepeatableWrite, "Writes a value to each of a list of bit devices (command 04).")]
internal sealed record WriteRandomBits(IReadOnlyList<string> Addresses, IReadOnlyList<bool> Values) : SplitWrite
{
    protected override List<Instruction> Plan(MelsecProtocol device) =>
        Lists.Writes(device, Unit.Bit, Addresses, Units.ToData(Values));
}

[Operation(
    "write-random-words", Effect.RepeatableWrite, "Writes a word to each of a list of devices (05) or extension registers (19).")]
internal sealed record WriteRandomWords(IReadOnlyList<string> Addresses, IReadOnlyList<ushort> Values) : SplitWrite
{
    protected override List<Instruction> Plan(MelsecProtocol device) =>
        Lists.Writes(device, Unit.Word, Addresses, Units.ToData(Values));
}
