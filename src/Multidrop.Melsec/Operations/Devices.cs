using Multidrop.Drivers;

namespace Multidrop.Melsec;

[Operation("read-bits", Effect.Read, "Reads bit devices from an address such as M100 (command 00).")]
internal sealed record ReadBits(string Address, int Count = 1) : ReadRun<bool[]>(Count)
{
    protected override string Subject => Address;

    protected override Location Head(AddressMap map) => map.Find(Address).AsBits();

    protected override bool[] Result(ReadOnlySpan<byte> data) => Units.ToFlags(data);
}

[Operation("read-words", Effect.Read, "Reads word devices, or bit devices 16 to a word (command 01).")]
internal sealed record ReadWords(string Address, int Count = 1) : WordRead(Count)
{
    protected override string Subject => Address;

    protected override Location Head(AddressMap map) => map.Find(Address).AsWords();
}

[Operation("write-bits", Effect.RepeatableWrite, "Writes bit devices from an address such as M100 (command 02).")]
internal sealed record WriteBits(string Address, IReadOnlyList<bool> Values) : WriteRun
{
    protected override string Subject => Address;

    protected override Location Head(AddressMap map) => map.Find(Address).AsBits();

    protected override byte[] Encode() => Units.ToData(Values);
}

[Operation("write-words", Effect.RepeatableWrite, "Writes word devices, or bit devices 16 to a word (command 03).")]
internal sealed record WriteWords(string Address, IReadOnlyList<ushort> Values) : WriteRun
{
    protected override string Subject => Address;

    protected override Location Head(AddressMap map) => map.Find(Address).AsWords();

    protected override byte[] Encode() => Units.ToData(Values);
}

[Operation("read-extension-registers", Effect.Read, "Reads extension file registers of one block (command 17).")]
internal sealed record ReadExtensionRegisters(int Block, int Register, int Count = 1) : WordRead(Count)
{
    protected override Location Head(AddressMap map) => map.ExtensionRegister(Block, Register);
}

[Operation("write-extension-registers", Effect.RepeatableWrite, "Writes extension file registers of one block (command 18).")]
internal sealed record WriteExtensionRegisters(int Block, int Register, IReadOnlyList<ushort> Values) : WriteRun
{
    protected override Location Head(AddressMap map) => map.ExtensionRegister(Block, Register);

    protected override byte[] Encode() => Units.ToData(Values);
}

[Operation("read-direct-registers", Effect.Read, "Reads extension file registers, numbered through from block 1 (command 3B).")]
internal sealed record ReadDirectRegisters(int Number, int Count = 1) : WordRead(Count)
{
    protected override Location Head(AddressMap map) => map.DirectRegister(Number);
}

[Operation(
    "write-direct-registers", Effect.RepeatableWrite,
    "Writes extension file registers, numbered through from block 1 (command 3C).")]
internal sealed record WriteDirectRegisters(int Number, IReadOnlyList<ushort> Values) : WriteRun
{
    protected override Location Head(AddressMap map) => map.DirectRegister(Number);

    protected override byte[] Encode() => Units.ToData(Values);
}

[Operation("read-special-module", Effect.Read, "Reads bytes of a special module's buffer memory (command 0E).")]
internal sealed record ReadSpecialModule(int Module, int Address, int Count) : ByteRead(Count)
{
    protected override Location Head(AddressMap map) => AddressMap.SpecialModule(Module, Address);
}

[Operation("write-special-module", Effect.RepeatableWrite, "Writes bytes of a special module's buffer memory (command 0F).")]
internal sealed record WriteSpecialModule(int Module, int Address, byte[] Data) : WriteRun
{
    protected override Location Head(AddressMap map) => AddressMap.SpecialModule(Module, Address);

    protected override byte[] Encode() => Data;
}
