namespace Multidrop.Modbus;

/// <summary>
/// The interface's memory, in which bits and words overlap, and behind it the recorder's own copy of each block.
/// </summary>
internal sealed class RecorderMemory
{
    public const int Length = Map.ResetMarker + 1;

    private readonly ushort[] words = new ushort[Length];
    private readonly ushort[] stored = new ushort[Map.MathsValues.End];

    public ushort this[int address] { get => words[address]; set => words[address] = value; }

    /// <summary>A field as the recorder itself holds it, whatever the interface's buffer has.</summary>
    public object this[RecorderField datum]
    {
        get => SimulatedAddress.ValueOf(datum.Decode(Pdu.ToBytes(WordsOf(datum).ToArray())));
        set => Pdu.ToWords(datum.Encode(value, WordsOf(datum)[0])).CopyTo(WordsOf(datum));
    }

    public object this[SimulatedAddress address]
    {
        get => address.Read(at => address.Table.HoldsBits ? (ushort)Bit(at) : words[at]);
        set
        {
            foreach (var (i, cell) in address.Encode(value, address.Table.HoldsBits ? default : words[address.Start]).Index())
                Set(address.Table.HoldsBits, address.Start + i, cell);
        }
    }

    public static bool IsCyclic(int address) => address is < Map.IdentityEnd or (>= Map.SystemError and < Map.ProcessEnd);

    public static bool IsWritable(int address) =>
        address == Map.ResetMarker || Map.Blocks.Any(block => address >= block.Status && address < block.End);

    public int Bit(int address) => (words[address / 16] >> (address % 16)) & 1;

    /// <summary>Sets a word, or a bit to 0 or 1.</summary>
    public void Set(bool isBit, int address, int value)
    {
        if (isBit)
            words[address / 16] = (ushort)((words[address / 16] & ~(1 << (address % 16))) | (value << (address % 16)));
        else
            words[address] = (ushort)value;
    }

    public void Fetch(DataBlock block) => Array.Copy(stored, block.Data, words, block.Data, block.Length);

    public void Commit(DataBlock block) => Array.Copy(words, block.Data, stored, block.Data, block.Length);

    public void ClearInterface() => Array.Clear(words, Map.ProcessEnd, Length - Map.ProcessEnd);

    private Span<ushort> WordsOf(RecorderField datum) =>
        (datum.Block is null ? words : stored).AsSpan(datum.Address, datum.Words);
}
