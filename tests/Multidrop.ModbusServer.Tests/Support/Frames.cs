namespace Multidrop.ModbusServer.Tests;

/// <summary>Modbus TCP as the tests spell it, without the product's codec.</summary>
internal static class Frames
{
    public const int Header = 7;

    public static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal));

    public static string Spell(ReadOnlySpan<byte> bytes) => string.Join(' ', bytes.ToArray().Select(one => $"{one:X2}"));

    public static byte[] Request(int transaction, int unit, byte[] pdu) =>
        [(byte)(transaction >> 8), (byte)transaction, 0, 0, 0, (byte)(1 + pdu.Length), (byte)unit, .. pdu];

    public static int Word(ReadOnlySpan<byte> bytes, int at) => (bytes[at] << 8) | bytes[at + 1];
}
