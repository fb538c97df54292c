using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>The lowest three bits of a SELECAN identifier.</summary>
public enum SelecanKind
{
    /// <summary>From a digital module or a panel to the master.</summary>
    FromDigitalModule = 2,

    /// <summary>From an analogue module to the master.</summary>
    FromAnalogModule = 3,

    /// <summary>From the master to a module or panel.</summary>
    FromMaster = 7,
}

/// <summary>A CAN identifier under SELECAN, as GCM modules and panels use it.</summary>
/// <param name="Priority">0 to 3 are service channels, 4 and 5 carry data from the master, and 6 and 7 data to it.</param>
/// <param name="Node">0 to 31.</param>
/// <param name="Kind">Who sends.</param>
public sealed record SelecanIdentifier(int Priority, int Node, SelecanKind Kind)
{
    /// <summary>Takes 11 bits apart; null if they are no SELECAN identifier.</summary>
    public static SelecanIdentifier? FromNumber(int identifier) =>
        identifier is >= 0 and <= 0x7FF && Enum.IsDefined((SelecanKind)(identifier & 7))
        ? new(identifier >> 8, (identifier >> 3) & 31, (SelecanKind)(identifier & 7))
        : null;

    /// <summary>The 11 bits.</summary>
    /// <exception cref="MultidropException">A member is out of range.</exception>
    public int ToNumber()
    {
        Values.Require("priority", Priority, 0, 7);
        Values.Require("node", Node, 0, 31);
        return (Priority << 8) | (Node << 3) | (int)Telegrams.Known(Kind);
    }
}

/// <summary>What the eight DIP switches of a GCM module set.</summary>
/// <param name="Node">1 to 31, on the switches 1 to 5.</param>
/// <param name="Bitrate">Bits a second, on the switches 6 to 8: 10, 20, 50, 100, 125, 250 or 500 thousand.</param>
public sealed record GcmSwitches(int Node, int Bitrate)
{
    /// <summary>The rates of a panel, in the order of the switches' code. A module cannot do the last.</summary>
    internal static readonly int[] BusRates = [10_000, 20_000, 50_000, 100_000, 125_000, 250_000, 500_000, 1_000_000];

    /// <summary>Reads the switches from their bits: bit 0 is switch 1, and 1 is on.</summary>
    /// <exception cref="MultidropException">They give node 0 or 1 Mbit/s, with which no module works.</exception>
    public static GcmSwitches FromBits(byte bits) => new GcmSwitches(bits & 31, BusRates[bits >> 5]).Checked();

    /// <summary>The switches as bits: bit 0 is switch 1, and 1 is on.</summary>
    /// <exception cref="MultidropException">A module cannot be set to this node or rate.</exception>
    public byte ToBits() => (byte)(Checked().Node | (Array.IndexOf(BusRates, Bitrate) << 5));

    private GcmSwitches Checked()
    {
        Values.Require("node", Node, 1, 31);
        return BusRates.SkipLast(1).Contains(Bitrate)
            ? this
            : throw MultidropException.Invalid($"A GCM module runs at {string.Join(", ", BusRates[..^1])} bit/s.");
    }
}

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
