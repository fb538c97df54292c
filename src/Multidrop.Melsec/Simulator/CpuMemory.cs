namespace Multidrop.Melsec;

/// <summary>The memory behind some addresses, or the end code that says why there is none.</summary>
/// <param name="Result">One of <see cref="EndCodes"/>.</param>
/// <param name="Bytes">The memory itself.</param>
/// <param name="AreBitsAsWords">It holds a byte for each bit, but is asked for in words.</param>
internal readonly record struct Cells(int Result, Memory<byte> Bytes = default, bool AreBitsAsWords = false)
{
    public ReadOnlyMemory<byte> Read() => AreBitsAsWords ? Units.WordsOf(Bytes.Span) : Bytes;

    public void Write(ReadOnlySpan<byte> data) =>
        (AreBitsAsWords ? Units.BitsOf(data, 0, Bytes.Length) : data).CopyTo(Bytes.Span);
}

/// <summary>Everything that one simulated CPU stores, with the ranges that the real one enforces.</summary>
/// <param name="randomAccessBuffer">The module's own memory, which is the same from every station.</param>
internal sealed class CpuMemory(byte[] randomAccessBuffer)
{
    private const int BankBytes = 0x20000;

    /// <summary>The latch range that a CPU has from the factory.</summary>
    private static readonly Range LatchRelays = 1000..2048;

    private readonly Dictionary<(Target Target, int Code), byte[]> banks = [];
    private byte[] extensionRegisters = [];

    public CpuModel Model { get; set; } = CpuModel.Named("A3A");

    public int ExtensionBlocks { get; set; } = 16;

    public int ProgramSteps { get; set; } = 6 * 1024;

    public int CommentBytes { get; set; } = 16 * 1024;

    public Dictionary<int, byte[]> SpecialModules { get; } = [];

    /// <summary>Checks in the order: kind of device, alignment, count, first address, last address.</summary>
    public Cells Find(Command command, Place head, int count, int limit = int.MaxValue)
    {
        var target = command.Target;
        if (!Model.Has(target))
        {
            var isA1 = target is Target.ExtensionRegisters or Target.DirectRegisters && Model.TypeCode == 0xA1;
            return new(isA1 ? EndCodes.NoExtensionRegisters : EndCodes.BadHead);
        }

        return target switch
        {
            Target.Devices => FindDevices(command.Unit, head, count, limit),
            Target.RandomAccessBuffer => head.Number >= AddressMap.BufferWords ? new(EndCodes.BadBufferAddress)
                : count == 0 || count > limit || head.Number + count > AddressMap.BufferWords ? new(EndCodes.BadBufferCount)
                : Cut(randomAccessBuffer, 2, head.Number, count, AddressMap.BufferWords),
            Target.ExtensionRegisters or Target.DirectRegisters => FindExtensionRegisters(target, head, count),
            Target.SpecialModule => SpecialModules.TryGetValue(head.Block, out var module)
                ? Cut(module, 1, head.Number, count, module.Length)
                : new(EndCodes.NoSuchModule),
            Target.MainProgram or Target.SubProgram => FindSteps(target, head.Number, count),
            Target.Parameters => Cut(Bank(target), 1, head.Number, count, AddressMap.ParameterBytes),
            _ => (long)head.Number + count > SizeOf(target)
                ? new(EndCodes.BadCount)
                : Cut(Bank(target), 1, head.Number, count, SizeOf(target)),
        };
    }

    public byte[] Bank(Target target, int code = 0) =>
        banks.TryGetValue((target, code), out var bank)
            ? bank
            : banks[(target, code)] = new byte[
                target == Target.Devices && code != DeviceType.R.Code ? 2 * (DeviceType.LastSpecial + 1) : BankBytes];

    public bool IsOn(int specialRelay) => Bank(Target.Devices, DeviceType.M.Code)[specialRelay] != 0;

    /// <summary>What a remote RUN does when M9016 or M9017 asks for it. File registers and special devices stay.</summary>
    public void ClearDevices(bool keepsLatched)
    {
        var relays = Bank(Target.Devices, DeviceType.M.Code);
        var latched = relays[LatchRelays];
        foreach (var device in DeviceType.On(Model).Where(device => device.Name != "R" && !(keepsLatched && device.Name == "X")))
            Array.Clear(Bank(Target.Devices, device.Code), 0, device.CountOn(Model) * (device.IsBit ? 1 : 2));
        if (keepsLatched)
            latched.CopyTo(relays.AsSpan(LatchRelays));
    }

    public void LosePower()
    {
        ClearDevices(keepsLatched: true);
        foreach (var device in DeviceType.On(Model))
        {
            if (device.Specials is var (first, _))
                Bank(Target.Devices, device.Code).AsSpan(device.IsBit ? first : 2 * first).Clear();
        }

        foreach (var module in SpecialModules.Values)
            Array.Clear(module);
    }

    private static Cells Cut(Memory<byte> bank, int width, long first, int count, int size) =>
        first >= size ? new(EndCodes.BadHead)
        : first + count > size ? new(EndCodes.BadCount)
        : new(EndCodes.Done, bank.Slice((int)first * width, count * width));

    private int SizeOf(Target target) =>
        target is Target.Comments or Target.ExtensionComments ? CommentBytes : Model.LastMicrocomputerByte + 1;

    private Cells FindDevices(Unit unit, Place head, int count, int limit)
    {
        if (DeviceType.WithCode(head.Code, Model) is not { } device)
            return new(EndCodes.UnknownDevice);
        var (first, last) = device.SpecialsAround(head.Number) ?? (0, device.CountOn(Model) - 1);
        var step = device.IsBit && unit == Unit.Word ? Units.BitsInWord : 1;
        if ((unit == Unit.Bit && !device.IsBit) || (head.Number - first) % step != 0)
            return new(EndCodes.BadHead);
        var cells = Cut(Bank(Target.Devices, device.Code), device.IsBit ? 1 : 2, head.Number, count * step, last + 1);
        return count > limit ? new(EndCodes.BadCount) : cells with { AreBitsAsWords = step > 1 };
    }

    private Cells FindExtensionRegisters(Target target, Place head, int count)
    {
        const int BlockBytes = 2 * AddressMap.BlockWords;
        if (head.Code != DeviceType.R.Code)
            return new(EndCodes.UnknownDevice);
        if (extensionRegisters.Length != ExtensionBlocks * BlockBytes)
            Array.Resize(ref extensionRegisters, ExtensionBlocks * BlockBytes);
        if (target == Target.DirectRegisters)
            return Cut(extensionRegisters, 2, head.Number, count, extensionRegisters.Length / 2);
        return head.Block == 0 ? FindDevices(Unit.Word, head, count, int.MaxValue)
            : head.Block > AddressMap.MostBlocks ? new(EndCodes.BadCount)
            : head.Block > ExtensionBlocks ? new(EndCodes.BadHead)
            : Cut(extensionRegisters.AsMemory((head.Block - 1) * BlockBytes), 2, head.Number, count, AddressMap.BlockWords);
    }

    private Cells FindSteps(Target program, uint step, int count)
    {
        var size =
            step >= SetValues.Counters ? BankBytes / 2 : step >= SetValues.Timers ? SetValues.Counters : AddressMap.LastStep + 1;
        var cells = Cut(Bank(program), 2, step, count, size);
        return cells.Result == EndCodes.Done && step < SetValues.Timers && step + count > ProgramSteps
            ? new(EndCodes.BeyondProgram)
            : cells;
    }
}
