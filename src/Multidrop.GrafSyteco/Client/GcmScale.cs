namespace Multidrop.GrafSyteco;

/// <summary>
/// What the raw values of an analogue GCM module mean: raw × <see cref="Scale"/> + <see cref="Offset"/>. The two also serve as
/// <c>scale</c> and <c>offset</c> of a tag on the panel's variable.
/// </summary>
public sealed class GcmScale
{
    private GcmScale(double scale, double offset, string unit, int least, int most) =>
        (Scale, Offset, Unit, LeastRaw, MostRaw) = (scale, offset, unit, least, most);

    /// <summary>Current inputs, 0 to 20 mA.</summary>
    public static GcmScale Gcm300 { get; } = new(0.005, 0, "mA", 0, 4000);

    /// <summary>Voltage inputs, 0 to 10 V.</summary>
    public static GcmScale Gcm301 { get; } = new(0.0025, 0, "V", 0, 4000);

    /// <summary>Temperature inputs, -50 to 950 °C.</summary>
    public static GcmScale Gcm302 { get; } = new(0.25, -50, "°C", 0, 4000);

    /// <summary>Temperature inputs, 0 to 1000 °C.</summary>
    public static GcmScale Gcm303 { get; } = new(0.5, -800, "°C", 1600, 3600);

    /// <summary>Current outputs, 0 to 20 mA.</summary>
    public static GcmScale Gcm400 { get; } = new(0.005, 0, "mA", 0, 4000);

    /// <summary>Voltage outputs, -10 to 10 V.</summary>
    public static GcmScale Gcm401 { get; } = new(0.005, -10.24, "V", 48, 4048);

    /// <summary>One raw step, in <see cref="Unit"/>.</summary>
    public double Scale { get; }

    /// <summary>What a raw 0 would be, in <see cref="Unit"/>.</summary>
    public double Offset { get; }

    /// <summary><c>mA</c>, <c>V</c> or <c>°C</c>.</summary>
    public string Unit { get; }

    /// <summary>The raw value at the start of the range.</summary>
    public int LeastRaw { get; }

    /// <summary>The raw value at the end of the range.</summary>
    public int MostRaw { get; }

    /// <summary>A raw value in <see cref="Unit"/>; null outside the range that the manual defines.</summary>
    public double? ToValue(int raw) => raw < LeastRaw || raw > MostRaw ? null : Math.Round((raw * Scale) + Offset, 4);

    /// <summary>The raw value nearest to one in <see cref="Unit"/>.</summary>
    /// <exception cref="MultidropException">It lies outside the module's range.</exception>
    public int ToRaw(double value) => Math.Round((value - Offset) / Scale) is var raw && raw >= LeastRaw && raw <= MostRaw
        ? (int)raw
        : throw MultidropException.Invalid(FormattableString.Invariant(
            $"{value} {Unit} lies outside the module's {ToValue(LeastRaw)} to {ToValue(MostRaw)} {Unit}."));
}
