namespace Multidrop.Deutschmann;

/// <summary>A cam as the commands carry it: the output with its analogue bit, and the off field with its time bit.</summary>
internal sealed record StoredCam(int Number, byte Program, byte Output, int On, int Off);

/// <summary>What a simulated controller keeps in its EEPROM. The layout of the bytes is the simulator's own.</summary>
internal sealed class Memory
{
    public Dictionary<ParameterId, uint> Settings { get; } = [];

    public List<StoredCam> Cams { get; } = [];

    /// <summary>Six bytes for each program and output.</summary>
    public SortedDictionary<(byte Program, byte Output), byte[]> DeadTimes { get; } = [];

    /// <summary>Seven bytes for each program and target.</summary>
    public SortedDictionary<(byte Program, byte Target), byte[]> Logic { get; } = [];

    public SortedDictionary<byte, byte[]> Names { get; } = [];

    public int RecordsUsed => Cams.Count + DeadTimes.Count + Logic.Count;

    /// <summary>Null if the bytes are not what <see cref="ToBytes"/> makes.</summary>
    public static Memory? FromBytes(byte[] bytes)
    {
        var length = bytes.Length >= 2 ? Bytes.WordAt(bytes, 0) : 0;
        if (length < 4 || length > bytes.Length || Bytes.WordAt(bytes, length - 2) != Sum(bytes[..(length - 2)]))
            return null;
        var memory = new Memory();
        for (var rest = bytes.AsSpan(2, length - 4); !rest.IsEmpty; rest = rest[(2 + rest[1])..])
        {
            if (rest.Length < 2 || rest.Length < 2 + rest[1] || !memory.Take((char)rest[0], rest.Slice(2, rest[1]).ToArray()))
                return null;
        }

        return memory;
    }

    /// <summary>The length, then records of a letter, a length and their bytes, then a sum.</summary>
    public byte[] ToBytes()
    {
        IEnumerable<(char Kind, byte[] Bytes)> records =
        [
            .. Settings.OrderBy(pair => pair.Key).Select(pair => ('P', (byte[])[(byte)pair.Key, .. Bytes.Of(pair.Value, 4)])),
            .. Cams.Select(cam => ('C',
                (byte[])[cam.Program, cam.Output, .. Bytes.Word(cam.Number), .. Bytes.Of(cam.On, 3), .. Bytes.Of(cam.Off, 3)])),
            .. DeadTimes.Select(pair => ('D', (byte[])[pair.Key.Program, pair.Key.Output, .. pair.Value])),
            .. Logic.Select(pair => ('L', (byte[])[pair.Key.Program, .. pair.Value])),
            .. Names.Select(pair => ('N', (byte[])[pair.Key, .. pair.Value])),
        ];
        byte[] body = [.. records.SelectMany(record => (byte[])[(byte)record.Kind, (byte)record.Bytes.Length, .. record.Bytes])];
        byte[] counted = [.. Bytes.Word(body.Length + 4), .. body];
        return [.. counted, .. Bytes.Word(Sum(counted))];
    }

    private static int Sum(byte[] bytes) => bytes.Sum(next => next) & ushort.MaxValue;

    private bool Take(char kind, byte[] record)
    {
        switch (kind, record.Length)
        {
            case ('P', 5):
                Settings[(ParameterId)record[0]] = Bytes.Number(record.AsSpan(1));
                return true;
            case ('C', 10):
                Cams.Add(new(Bytes.WordAt(record, 2), record[0], record[1], (int)Bytes.Number(record.AsSpan(4, 3)),
                    (int)Bytes.Number(record.AsSpan(7))));
                return true;
            case ('D', 8):
                DeadTimes[(record[0], record[1])] = record[2..];
                return true;
            case ('L', 8) when LogicCodec.IsValid(record.AsSpan(1)):
                Logic[(record[0], LogicCodec.TargetOf(record.AsSpan(1)))] = record[1..];
                return true;
            case ('N', >= 1):
                Names[record[0]] = record[1..];
                return true;
            default:
                return false;
        }
    }
}
