using System.Globalization;
using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>Turns a value for an address, perhaps as the user typed it, into a command.</summary>
internal static class ItemWrites
{
    /// <summary>Null for what only the terminal can change.</summary>
    public static Command? CommandFor(ItemAddress address, object value) => address.Item switch
    {
        Item.Screen => new ShowScreen(Whole(value)),
        Item.Numeral => new WriteNumeral(address.Number, Whole(value)),
        Item.String => new WriteString(
            address.Number,
            value as string ?? throw MultidropException.Invalid("The address holds text, so the value must be a string.")),
        Item.Lamp => new WriteLamp(address.Number, Choice<LampState>(value)),
        Item.Backlight => new WriteBacklight(Values.ToBoolean(value)),
        Item.Buzzer => new WriteBuzzer(Choice<BuzzerMode>(value)),
        Item.Alarm => new WriteAlarmOutput(Values.ToBoolean(value)),
        _ => null,
    };

    private static int Whole(object value) => Values.ToInteger(value, -Model.LargestNumeral, Model.LargestNumeral);

    /// <summary>One of three states, by its name or number. A switch chooses between the first two.</summary>
    private static T Choice<T>(object value)
        where T : struct, Enum
    {
        var word = Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim().ToLowerInvariant();
        string[] names = [.. Enum.GetNames<T>().Select(name => name.ToLowerInvariant())];
        var index = word switch
        {
            "0" or "false" => 0,
            "1" or "true" or "on" => 1,
            "2" => 2,
            _ => Array.IndexOf(names, word),
        };
        return index >= 0
            ? Enum.GetValues<T>()[index]
            : throw MultidropException.Invalid($"'{word}' is not {string.Join(", ", names)} or 0 to 2.");
    }
}
