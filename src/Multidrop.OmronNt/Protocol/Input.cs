namespace Multidrop.OmronNt;

internal enum InputKind
{
    Key,
    Switch,
    Numeral,

    /// <summary>A numeral from a field of four digits, which the ESC interfaces report in a shorter form.</summary>
    ShortNumeral,
    Screen,
    KeysDown,
    SwitchesDown,
}

/// <summary>Something that the operator did, whichever interface reports it.</summary>
/// <param name="Kind">What was done.</param>
/// <param name="Number">The key, switch, entry or screen.</param>
/// <param name="Value">The entered value, or one bit for each input that is down.</param>
internal readonly record struct Input(InputKind Kind, int Number = 0, long Value = 0)
{
    public static int[] NumbersIn(long bits) => [.. Enumerable.Range(0, 64).Where(number => ((bits >> number) & 1) != 0)];

    public static long BitsOf(IEnumerable<int> numbers) => numbers.Aggregate(0L, (bits, number) => bits | (1L << number));
}
