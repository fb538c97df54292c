namespace Multidrop.Deutschmann;

/// <summary>
/// The records that the parameter table replaced in 1997. In a resolution or a count range, 0 stands for 65,536.
/// </summary>
internal static class LegacyCodec
{
    public const int FullRange = 65536;
    public const int NameBlock = 8;
    public const int NameLength = 32;
    public const int MostNamedOutputs = 64;

    public static byte NameSelector(int output, int offset) => (byte)((offset / NameBlock * MostNamedOutputs) + output - 1);

    public static LegacyLimits Limits(byte[] reply, bool isMultiTurn) => new(
        reply[0], reply[1], Range(reply, 2), Bytes.WordAt(reply, 4), reply[6], Turns(reply, 7, isMultiTurn));

    public static LegacyConfiguration Configuration(byte[] reply, bool isMultiTurn)
    {
        var features = reply.Length > 7 ? reply[7] : 0;
        return new(reply[1], Range(reply, 2), reply[4], reply[5], Turns(reply, 6, isMultiTurn))
        {
            NetworkId = reply[0],
            HasDirectionOutputs = (features & 1) != 0,
            LogicOutputs = 8 * ((features >> 1) & 3),
            HasGear = (features & 8) != 0,
            HasAnalogOutput = (features & 16) != 0,
        };
    }

    public static LegacySystem System(byte[] reply, bool isMultiTurn) => new(
        Bytes.WordAt(reply, 0), Bytes.SplitAt(reply, 2, 4, isMultiTurn), (isMultiTurn ? reply[5] >> 4 : reply[4]) != 0,
        isMultiTurn ? reply[5] & 0x0F : reply[5], Bytes.WordAt(reply, 6));

    public static byte[] Encode(LegacySystem system, bool isMultiTurn)
    {
        var direction = system.IsReversed ? 1 : 0;
        byte[] middle = isMultiTurn
            ? [(byte)(system.Offset >> 16), (byte)((direction << 4) | system.Language)]
            : [(byte)direction, (byte)system.Language];
        return [.. Bytes.Word(system.AnalogFactor), .. Bytes.Word(system.Offset), .. middle, .. Bytes.Word(system.SpeedFactor)];
    }

    public static LegacyGear Gear(ReadOnlySpan<byte> reply) =>
        new(Bytes.WordAt(reply, 0), reply[2], Bytes.Text(reply[3..6]), Bytes.WordAt(reply, 6));

    public static ControllerLogEntry Entry(ReadOnlySpan<byte> head, ReadOnlySpan<byte> before, ReadOnlySpan<byte> after)
    {
        var (count, last) = Math.DivRem((int)Bytes.Number(head[..3]), 4096);
        return new(count, last, head[3], head[4], head[5], head[6], head[7], before[..8].ToArray(), after[..8].ToArray());
    }

    private static int Range(ReadOnlySpan<byte> reply, int at) =>
        Bytes.WordAt(reply, at) is var value and > 0 ? value : FullRange;

    private static int Turns(ReadOnlySpan<byte> reply, int at, bool isMultiTurn) =>
        isMultiTurn && reply.Length > at ? 1 << Math.Min((int)reply[at], 24) : 1;
}
