using System.Globalization;
using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>The set values of timers and counters, which lie above a program's steps: a constant K, or a data register.</summary>
internal static class SetValues
{
    public const int Timers = 0xFE00;
    public const int Counters = 0xFF00;
    public const int Last = 255;

    private const int RegisterFlag = 0x8000;

    public static string Spell(ushort word) => word < RegisterFlag ? $"K{word}" : $"D{(word - RegisterFlag) / 2}";

    public static ushort Parse(string text) => Split(text) switch
    {
        ('K', < RegisterFlag and var constant) => (ushort)constant,
        ('D', < RegisterFlag / 2 and var register) => (ushort)(RegisterFlag + (2 * register)),
        _ =>
            throw MultidropException.Invalid($"'{text}' is not a set value. Give K0 to K32767, or a data register such as D100."),
    };

    /// <summary>Where the values of <c>T5</c> or <c>C5</c> begin, and its number.</summary>
    public static (int First, int Number) Find(string text)
    {
        if (Split(text) is not (('T' or 'C') and var letter, var number))
            throw MultidropException.Invalid($"'{text}' is not a timer or a counter. Give T0 to T255 or C0 to C255.");
        Values.Require("The number of a timer or counter with a set value", number, 0, Last);
        return (letter == 'T' ? Timers : Counters, number);
    }

    private static (char Letter, int Number) Split(string text) =>
        text.AsSpan().Trim() is [var letter, .. var digits]
            && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? (char.ToUpperInvariant(letter), number)
            : default;
}
