using System.Buffers.Binary;

namespace Multidrop.Deutschmann;

/// <summary>What a live tag shows. The numbers come first.</summary>
internal enum Field
{
    Position,
    Speed,
    Increments,
    Fault,
    Program,
    Axis,
    ProgrammingEnabled,
    PasswordPrompt,
    Outputs,
    Inputs,
}

/// <summary>
/// One command's reply, in a layout that all commands share, so that a tag can be served by any that has its field.
/// </summary>
internal sealed class Snapshot
{
    public const int Length = SignalsAt + 1 + MostSignalBytes;

    private const int SignalsAt = 4 * (int)Field.Outputs;
    private const int MostSignalBytes = 32;

    public Snapshot() => Data.AsSpan(0, SignalsAt).Fill(0xFF);

    public byte[] Data { get; } = new byte[Length];

    public IReadOnlyList<bool>? Signals
    {
        init
        {
            var packed = Bytes.Pack((value ?? []).Take(8 * MostSignalBytes));
            Data[SignalsAt] = (byte)packed.Length;
            packed.CopyTo(Data, SignalsAt + 1);
        }
    }

    public int? this[Field field]
    {
        init => BinaryPrimitives.WriteInt32BigEndian(Data.AsSpan(4 * (int)field), value ?? -1);
    }

    public static int? NumberIn(ReadOnlySpan<byte> data, Field field) =>
        BinaryPrimitives.ReadInt32BigEndian(data[(4 * (int)field)..]) is >= 0 and var number ? number : null;

    public static bool[] SignalsIn(ReadOnlySpan<byte> data) => Bytes.Bits(data.Slice(SignalsAt + 1, data[SignalsAt]));
}
