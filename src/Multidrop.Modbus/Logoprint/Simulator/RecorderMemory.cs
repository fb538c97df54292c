using Multidrop.Drivers;

namespace Multidrop.Modbus;

/// <summary>The interface's memory, in which bits and words overlap, and behind it the recorder's own copy of each block.</summary>
internal sealed class RecorderMemory
{
    private readonly ushort[] words = new ushort[Map.ResetMarker + 1];
    private readonly Dictionary<DataBlock, ushort[]> stored = Map.Blocks.ToDictionary(block => block, block => new ushort[block.Length]);

    public int Length => words.Length;

    public ushort this[int address] { get => words[address]; set => words[address] = value; }

    public static bool IsCyclic(int address) => address is < Map.IdentityEnd or (>= Map.SystemError and < Map.ProcessEnd);

    public static bool IsWritable(int address) => address == Map.ResetMarker || Map.Blocks.Any(block => address >= block.Status && address < block.End);

    public int Bit(int address) => (words[address / 16] >> (address % 16)) & 1;

    public void SetBit(int address, bool value) =>
        words[address / 16] = (ushort)((words[address / 16] & ~(1 << (address % 16))) | ((value ? 1 : 0) << (address % 16)));

    public void SetFloat(int address, float value) => Pdu.ToWords(Map.Float.Encode(value)).CopyTo(words, address);

    public void SetText(int address, int end, string text) =>
        Pdu.ToWords(new ValueLayout(DataType.Text, TextLength: 2 * (end - address)).Encode(text)).CopyTo(words, address);

    /// <summary>The fields of a block as the recorder itself holds them.</summary>
    public IEnumerable<byte[]> Stored(DataBlock block, int fieldWords) => Pdu.ToBytes(stored[block]).Chunk(2 * fieldWords);

    public void Fetch(DataBlock block) => stored[block].CopyTo(words, block.Data);

    public void Commit(DataBlock block) => stored[block] = words[block.Data..block.End];

    public void ClearInterface() => Array.Clear(words, Map.ProcessEnd, words.Length - Map.ProcessEnd);
}
