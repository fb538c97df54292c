using Multidrop.Drivers;

namespace Multidrop.Configuration;

/// <summary>The settings of a tag, beside its address.</summary>
internal static class TagSettings
{
    public static readonly Setting<double> Scale = new("scale", 1, "The factor in value = raw * scale + offset.", text =>
        Finite(text) is var scale and not 0
            ? scale
            : throw MultidropException.Invalid("A scale of 0 would hide the value. Leave it out, or give 1."));

    public static readonly Setting<double> Offset = new("offset", 0, "The term in value = raw * scale + offset.", Finite);

    public static readonly Setting<double> Deadband = new("deadband", 0, "Changes up to this size are not passed on.", text =>
        Finite(text) is var band and >= 0
            ? band
            : throw MultidropException.Invalid($"'{text}' is negative. A deadband is 0 or more."));

    public static readonly Setting<string> Unit = Setting.Text("unit", "", "A label that travels with each sample.");

    public static readonly IReadOnlyList<Setting> All = [DeviceSettings.Every, Scale, Offset, Deadband, Unit];

    private static double Finite(string text) => ValueText.Real(text) is var value && double.IsFinite(value)
        ? value
        : throw MultidropException.Invalid($"'{text}' is not a finite number.");
}
