using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>The parameters of WRITE_PARAM: their lengths and limits.</summary>
internal static class Parameters
{
    public const int MenuKeys = 7;
    public const int AlarmOutput = 8;
    public const int Buzzer = 15;
    public const int Brightest = 7;

    private static readonly TimeSpan BuzzerStep = TimeSpan.FromMilliseconds(10);

    public static int DataLength(int number) => number switch
    {
        MenuKeys => 6,
        (int)PanelParameter.BlinkTime => 2,
        Buzzer => 4,
        _ => 1,
    };

    public static Telegram Write(PanelModel model, PanelParameter parameter, int value)
    {
        var isForAt = Telegrams.Known(parameter) == PanelParameter.ElLighting;
        if ((isForAt || parameter is PanelParameter.StatusLine or PanelParameter.StatusLineRow) && isForAt != model.IsAt())
        {
            throw MultidropException.Invalid(
                $"Only the {(isForAt ? "AT" : "ITS")} series has this parameter. Check the setting model.");
        }

        var number = (byte)parameter;
        Values.Require("value", value, 0, Most(model, number));
        return parameter == PanelParameter.BlinkTime
            ? new(Code.WriteParam, number, value, value >> 8)
            : new(Code.WriteParam, number, value);
    }

    public static Telegram WriteMenuKeys(PanelModel model, params ReadOnlySpan<int> keys)
    {
        foreach (var key in keys)
            PanelKeys.Require(model, key);
        return new(Code.WriteParam, [MenuKeys, .. keys]);
    }

    public static Telegram Sound(BuzzerVolume volume, TimeSpan onTime, TimeSpan offTime, int count)
    {
        Values.Require("count", count, 0, byte.MaxValue);
        if (onTime == TimeSpan.Zero && offTime != TimeSpan.Zero)
            throw MultidropException.Invalid("An off-time needs an on-time. For a steady tone give neither.");
        return new(
            Code.WriteParam, Buzzer, (int)Telegrams.Known(volume), Steps("on-time", onTime), Steps("off-time", offTime), count);
    }

    /// <summary>Whether a panel takes it.</summary>
    public static bool IsValid(PanelModel model, Telegram telegram) => telegram[1] switch
    {
        MenuKeys or (int)PanelParameter.BlinkTime => true,
        Buzzer => Enum.IsDefined((BuzzerVolume)telegram[2]),
        var number => number < Buzzer && telegram[2] <= Most(model, number),
    };

    private static int Most(PanelModel model, int number) => (PanelParameter)number switch
    {
        PanelParameter.SoftKeyMask or PanelParameter.FontBank => byte.MaxValue,
        PanelParameter.Contrast => 23,
        PanelParameter.Backlight => Brightest,
        PanelParameter.StatusLineRow => 7,
        PanelParameter.StatusLine => model.IsAt() ? 1 : 2,
        PanelParameter.MessageRollTime or PanelParameter.PageRollTime => 32,
        PanelParameter.KeyboardLayout => 11,
        PanelParameter.BlinkTime => ushort.MaxValue,
        PanelParameter.TimeZone => 2,
        _ => 1,
    };

    private static int Steps(string name, TimeSpan time) =>
        Math.DivRem(time.Ticks, BuzzerStep.Ticks) is (var steps and >= 0 and <= byte.MaxValue, 0)
            ? (int)steps
            : throw MultidropException.Invalid($"{name} must be from 0ms to 2550ms, in steps of 10ms.");
}
