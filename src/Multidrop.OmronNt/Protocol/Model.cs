using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>The limits of one kind of terminal.</summary>
internal sealed record Model(
    TerminalModel Kind, int Screens, int Numerals, int Strings, int StringBytes, int PrintBytes,
    int Width, int Height, int Radius)
{
    public const int Lamps = 256;
    public const int Keys = 12;

    /// <summary>With add-on input units.</summary>
    public const int MostKeys = 64;
    public const int LargestNumeral = 99_999_999;

    public static readonly Model Nt20m = new(TerminalModel.Nt20m, 250, 128, 32, 32, 32, 256, 128, 63);
    public static readonly Model Nt600m = new(TerminalModel.Nt600m, 1000, 256, 256, 40, 80, 640, 400, 199);

    public bool IsLarge => Kind == TerminalModel.Nt600m;

    public string Name => IsLarge ? "NT600M" : "NT20M";

    public static Model Of(TerminalModel kind) => kind == TerminalModel.Nt600m ? Nt600m : Nt20m;

    /// <summary>
    /// A numeral with four digits replaced, from <paramref name="digit"/> (1 is the units) upward, and a new sign.
    /// </summary>
    public static int ReplaceDigits(int numeral, int digit, int digits, bool isNegative)
    {
        var (old, unit) = (Math.Abs((long)numeral), (long)Math.Pow(10, digit - 1));
        var size = (int)((old + ((digits - (old / unit % 10_000)) * unit)) % (LargestNumeral + 1));
        return isNegative ? -size : size;
    }

    /// <summary>The number of an entry or lamp, or <see cref="MultidropException.Invalid"/> if there is no such one.</summary>
    public int Checked(Item item, int number)
    {
        var count = item == Item.Numeral ? Numerals : item == Item.String ? Strings : Lamps;
        Values.Require(item == Item.Lamp ? "lamp" : "entry", number, 0, count - 1);
        return number;
    }
}
