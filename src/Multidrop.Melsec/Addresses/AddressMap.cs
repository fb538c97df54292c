using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>Where things lie in one CPU. What depends on its type is checked only if that is known.</summary>
/// <param name="cpu">The CPU's type, if it is set.</param>
/// <param name="blocks">The highest block of extension registers.</param>
internal sealed class AddressMap(CpuModel? cpu, int blocks = AddressMap.MostBlocks)
{
    public const int MostBlocks = 256;
    public const int BlockWords = 8192;
    public const int BufferWords = 6144;
    public const int ParameterBytes = 0xC00;
    public const int LastStep = 0x77FE;

    private const int HighestNumber = 0xFFFFFF;

    private static readonly Region Buffer = Region.Of(Target.RandomAccessBuffer, 0, BufferWords - 1);
    private static readonly Region Extension =
        Region.Of(Target.ExtensionRegisters, 0, BlockWords - 1) with { Device = DeviceType.R };

    private readonly Region[] devices =
        [.. DeviceType.On(cpu).Select(device => Of(device, (cpu is null ? HighestNumber + 1 : device.CountOn(cpu)) - 1))];

    public CpuModel? Cpu => cpu;

    public static Location RandomAccessBuffer(int address) => new(Buffer, address);

    public static Location SpecialModule(int module, int address)
    {
        Values.Require("module", module, 0, byte.MaxValue);
        return new(Region.Of(Target.SpecialModule, 0, HighestNumber) with { Block = module }, address);
    }

    /// <summary>
    /// Reads a location alone, such as <c>D100</c>, <c>X1F</c>, <c>ER2-70</c> or <c>buffer:20</c>, in either case.
    /// </summary>
    public Location Find(string text)
    {
        var typed = text.AsSpan().Trim();
        if (typed.ContainsAny(':', '-'))
            return FindCompound(typed.ToString());

        // On the A series, latch relays and step relays are ranges of M, and keep their numbers.
        if (cpu is not { IsFx: true } && typed is ['L' or 'l' or 'S' or 's', >= '0' and <= '9', ..])
            return Find(string.Concat("M", typed[1..]));
        foreach (var region in devices)
        {
            if (region.Device is { } device && typed.StartsWith(device.Name, StringComparison.OrdinalIgnoreCase))
                return FindDevice(region, device, typed[device.Name.Length..], text);
        }

        if (cpu is { IsFx: true })
        {
            throw MultidropException.Invalid(
                $"'{text}' is not an address of an FX. Give X or Y with an octal number, or M, S, D, R, TN, TS, CN or CS.");
        }

        throw typed is [('T' or 't' or 'C' or 'c') and var letter, >= '0' and <= '9', ..]
            && char.ToUpperInvariant(letter) is var family
            ? MultidropException.Invalid(
                $"'{text}' is ambiguous. Give {family}N for the current value, {family}S for the contact or {family}C for the coil.")
            : Unknown(text);
    }

    public Location ExtensionRegister(int block, int register)
    {
        Require(Target.ExtensionRegisters);
        Values.Require("block", block, 0, blocks);
        return new(Extension with { Block = block }, register);
    }

    public Location DirectRegister(int number)
    {
        Require(Target.DirectRegisters);
        if (blocks == 0)
            throw MultidropException.Invalid("The CPU has no extension file registers, as extension-blocks is 0.");
        return new(Region.Of(Target.DirectRegisters, 0, (blocks * BlockWords) - 1) with { Device = DeviceType.R }, number);
    }

    /// <summary>A step of a sequence program, or a byte of any other memory.</summary>
    public Location Memory(Target target, int address)
    {
        Require(target);
        return new(Region.Of(target, 0, LastOf(target)), address);
    }

    public Location SetValue(Target program, string timerOrCounter)
    {
        Require(program);
        var (first, number) = SetValues.Find(timerOrCounter);
        return new(Region.Of(program, first, first + SetValues.Last), first + number);
    }

    public int LastOf(Target target) => target switch
    {
        Target.Parameters => ParameterBytes - 1,
        Target.MainProgram or Target.SubProgram => LastStep,
        Target.Comments => (64 * 1024) - 1,
        Target.ExtensionComments => (63 * 1024) - 1,
        _ => cpu?.LastMicrocomputerByte ?? CpuModel.All.Max(model => model.LastMicrocomputerByte),
    };

    private static Region Of(DeviceType device, int last) => device.IsBit
        ? new(Commands.ReadBits, Commands.WriteBits, 0, last) { Device = device }
        : new(Commands.ReadWords, Commands.WriteWords, 0, last) { Device = device };

    private static MultidropException Unknown(string text) => MultidropException.Invalid(
        $"'{text}' is not a MELSEC address. Give X, Y, B or W with a hexadecimal number; M, L, S, F, D, R, TN, TS, TC, " +
        "CN, CS or CC with a decimal one; ER2-70 for an extension file register; buffer:20; slot:120:AD61:1; " +
        "or module:0x13:0x7F0.");

    /// <summary>A buffer word as FROM and TO name it, in the module whose I/O addresses begin at <paramref name="io"/>.</summary>
    private static Location InSlot(string io, SpecialModuleType type, int word) =>
        DeviceType.X.Parse(io) is { } first and < 0x1000 && first % Units.BitsInWord == 0
            ? SpecialModule(((int)first / Units.BitsInWord) + type.NumberInFirstSlot, type.FirstByte + (2 * word))
            : throw MultidropException.Invalid(
                $"'{io}' is not the first I/O address of a slot. That is hexadecimal and ends in 0, as in slot:120:AD61:1.");

    private Location FindDevice(Region region, DeviceType device, ReadOnlySpan<char> digits, string text)
    {
        if (device.Parse(digits) is not { } number || number > HighestNumber)
            throw MultidropException.Invalid($"'{text}' is not a MELSEC address. {device.Name} takes {device.Notation}.");
        if (device.SpecialsAround(number) is var (first, last))
            return new(region with { First = first, Last = last }, (int)number);
        if (number <= region.Last)
            return new(region, (int)number);
        if (cpu is { IsFx: true } && device.Name == "CN" && number <= byte.MaxValue)
        {
            throw MultidropException.Invalid(
                $"'{text}' has 32 bits, which this driver does not read. Have the PLC copy it to D.");
        }

        var range = region.Last < 0 ? $"no {device.Name}" : $"{device.Spell(0)} to {device.Spell((uint)region.Last)}";
        throw MultidropException.Invalid(
            $"'{text}' does not exist: the CPU {cpu?.Name} has {range}. Check the address and the setting cpu.");
    }

    private Location FindCompound(string text)
    {
        static int Number(string digits) => Values.ToInteger(digits, 0, HighestNumber);

        return text.ToLowerInvariant().Split(':') switch
        {
            ["buffer", var address] => RandomAccessBuffer(Number(address)),
            ["module", var module, var address] => SpecialModule(Number(module), Number(address)),
            ["slot", var io, var type, var word] => InSlot(io, SpecialModuleType.Named(type), Number(word)),
            [['e', 'r', .. var rest]] when rest.Split('-') is [var block, var register] =>
                ExtensionRegister(Number(block), Number(register)),
            _ => throw Unknown(text),
        };
    }

    private void Require(Target target)
    {
        if (cpu?.Has(target) == false)
        {
            throw MultidropException.Invalid(
                $"The CPU {cpu.Name} offers no {Commands.For(Verb.Read, target).Name["read ".Length..]}. Check the setting cpu.");
        }
    }
}
