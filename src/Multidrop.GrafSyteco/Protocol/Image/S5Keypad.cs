namespace Multidrop.GrafSyteco;

/// <summary>
/// The keys of the models 71 and 77 on an S5, where they have the flags of a model 61. A key's number is that of its flag.
/// </summary>
internal static class S5Keypad
{
    private const PanelModel Pattern = PanelModel.At61;

    /// <summary>These models have arrows of their own, and the manual gives the shared flags to the digits.</summary>
    public static string? NameOf(int flag) => PanelKeys.NameOf(Pattern, PanelKeys.KeysIn(Pattern, 1UL << (flag - 1))[0]) switch
    {
        "left" => "digit-4",
        "right" => "digit-6",
        "down" => "digit-2",
        "up" => "digit-8",
        var name => name,
    };

    /// <summary>The flag of a key, by its number or name; null for a key of this model that has none.</summary>
    public static int? Find(PanelModel model, string key)
    {
        if (key.Trim() is [>= '0' and <= '9', ..])
            return Drivers.Values.ToInteger(key, 1, 64);
        var name = PanelKeys.NameOf(model, PanelKeys.NumberOf(model, key));
        return name is null or "backspace" ? null : PanelKeys.PositionOf(PanelKeys.NumberOf(Pattern, name));
    }

    public static MultidropException Lacks(string key) => MultidropException.Invalid(
        $"The key '{key}' has no flag. On an S5, backspace has none, and the keypad needs key-bytes = 8.");
}
