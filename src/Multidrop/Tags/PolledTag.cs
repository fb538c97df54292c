using Multidrop.Configuration;
using Multidrop.Devices;
using Multidrop.Drivers;

namespace Multidrop.Tags;

/// <summary>Turns a tag's readings into the samples that subscribers get.</summary>
internal sealed class PolledTag(TagPlan plan, PollGroup group, DeviceSlot device, TagSlot slot) : ReadItem(plan.Point)
{
    private object? lastGood;

    public PollGroup Group => group;

    public TimeSpan ReadAt { get; private set; }

    public bool IsStale { get; private set; }

    public void Publish(Reading reading, TimeSpan now, DateTimeOffset time)
    {
        (ReadAt, IsStale) = (now, false);
        var value = plan.Scaling is { } scaling && reading.Value is { } raw
            ? Scale(raw, scaling.Scale, scaling.Offset)
            : reading.Value;
        if (plan.Deadband is { } band && value is not null && lastGood is not null && IsWithin(band, value, lastGood))
            return;
        lastGood = value;
        device.Publish(slot, new(time, device.Name, plan.Name, value) { Error = reading.Error, Unit = plan.Unit });
    }

    public void TurnStale(MultidropException error, DateTimeOffset time)
    {
        Publish(Reading.Bad(error), ReadAt, time);
        IsStale = true;
    }

    private static object Scale(object raw, double scale, double offset) => raw is Array
        ? Numbers(raw).Select(number => Scale(number, scale, offset)).ToArray()
        : Scale(ToDouble(raw), scale, offset);

    /// <summary>In decimal where that can hold it, so that 3 times 0.1 is 0.3 and not 0.30000000000000004.</summary>
    private static double Scale(double raw, double scale, double offset) => IsModest(raw) && IsModest(scale) && IsModest(offset)
        ? (double)(((decimal)raw * (decimal)scale) + (decimal)offset)
        : (raw * scale) + offset;

    private static bool IsModest(double number) => number == 0 || Math.Abs(number) is > 1e-6 and < 1e12;

    // A float becomes the double that it is printed as: 200.1, not 200.10000610351562.
    private static double ToDouble(object number) =>
        number is float single && IsModest(single) && (float)(decimal)single == single
            ? (double)(decimal)single
            : Convert.ToDouble(number, System.Globalization.CultureInfo.InvariantCulture);

    private static IEnumerable<double> Numbers(object value) =>
        value is Array array ? array.Cast<object>().Select(ToDouble) : [ToDouble(value)];

    private static bool IsWithin(double band, object value, object last) =>
        Numbers(value).Zip(Numbers(last))
            .All(pair => pair.First.Equals(pair.Second) || Math.Abs(pair.First - pair.Second) <= band);
}
