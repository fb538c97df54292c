using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.GrafSyteco;

/// <summary>
/// The key numbers of each model. The names are <c>f1</c> and up, <c>escape</c>, <c>left</c>, <c>right</c>, <c>down</c>,
/// <c>up</c>, <c>enter</c>, <c>backspace</c>, <c>digit-0</c> to <c>digit-9</c>, <c>point</c> and <c>sign</c>.
/// </summary>
public static class PanelKeys
{
    private const int KeypadShift = 16;

    internal static readonly string[] Menu = ["escape", "left", "right", "down", "up", "enter"];

    // Where a key has two names, the first one is what events call it.
    private static readonly (string Name, int Number)[] FunctionKeysOnly = [.. FunctionKeys(64), .. Run(2, Menu)];

    private static readonly (string Name, int Number)[] SharedKeypad =
        [.. FunctionKeys(48), .. Run(66, Menu), .. Run(67, Digits("4628")), .. Run(73, [.. Digits("013579"), "point", "sign"])];

    private static readonly (string Name, int Number)[] FullKeypad =
        [.. FunctionKeys(40), .. Run(42, [.. Menu, "backspace", .. Digits("07894561")]),
            .. Run(58, [.. Digits("23"), "point", "sign"])];

    /// <summary>The name of a key; null if the model has no key of that number.</summary>
    public static string? NameOf(PanelModel model, int key) => Array.Find(Map(model), entry => entry.Number == key).Name;

    /// <summary>The number of a key.</summary>
    /// <exception cref="MultidropException">The model has no such key.</exception>
    public static int NumberOf(PanelModel model, string name)
    {
        var map = Map(model);
        var key = Array.Find(map, entry => entry.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)).Number;
        return key > 0
            ? key
            : throw MultidropException.Invalid(
                $"The model {Values.Format(model)} has no key '{name}'. {Values.Suggest(name, map.Select(entry => entry.Name))}");
    }

    /// <summary>A key by its number or its name.</summary>
    internal static int Parse(PanelModel model, string key) =>
        key.Trim() is [>= '0' and <= '9', ..] ? Require(model, Values.ToInteger(key, 0, 127)) : NumberOf(model, key);

    internal static int Require(PanelModel model, int key) => NameOf(model, key) is not null
        ? key
        : throw MultidropException.Invalid(
            Invariant($"The model {Values.Format(model)} has no key {key}. Check the setting model."));

    /// <summary>A key's place, from 1, in the bitmap of 64. The keys 65 to 80 lie where F49 to F64 would.</summary>
    internal static int PositionOf(int key) => key > 64 ? key - KeypadShift : key;

    internal static int[] KeysIn(PanelModel model, ulong bitmap) =>
        [.. Telegrams.Positions(bitmap)
            .Select(position => Map(model) == SharedKeypad && position > 48 ? position + KeypadShift : position)];

    private static (string Name, int Number)[] Map(PanelModel model) => Telegrams.Known(model).Number() switch
    {
        61 or 67 => SharedKeypad,
        71 or 77 => FullKeypad,
        _ => FunctionKeysOnly,
    };

    private static IEnumerable<(string, int)> FunctionKeys(int count) =>
        Enumerable.Range(1, count).Select(key => (Invariant($"f{key}"), key));

    private static IEnumerable<string> Digits(string digits) => digits.Select(digit => $"digit-{digit}");

    private static IEnumerable<(string, int)> Run(int first, IEnumerable<string> names) =>
        names.Select((name, index) => (name, first + index));
}
