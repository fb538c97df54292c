namespace Multidrop.Drivers;

/// <summary>A link's checked settings, with the drivers' defaults filled in.</summary>
internal sealed class LinkSetup
{
    public LinkSetup(string name, Endpoint endpoint, SettingValues values)
    {
        (Name, Endpoint, Values) = (name, endpoint, values);
        Format = values.Get(LinkSettings.Format);
        InFlight = values.Get(LinkSettings.InFlight);
        Baud = endpoint.Carrier == Carrier.Serial ? values.Get(LinkSettings.Baud) : values.Find(LinkSettings.Baud);
        if (Baud is { } baud && endpoint.Carrier is not (Carrier.Can or Carrier.Image))
            CharacterTime = TimeSpan.FromTicks((long)Math.Ceiling((double)TimeSpan.TicksPerSecond * Format.Bits / baud));
    }

    public string Name { get; }

    public Endpoint Endpoint { get; }

    public SettingValues Values { get; }

    /// <summary>Null on a socket, unless the user has named the rate of a line behind it.</summary>
    public int? Baud { get; }

    public SerialFormat Format { get; }

    public int InFlight { get; }

    /// <summary>Zero where bytes take no time worth counting.</summary>
    public TimeSpan CharacterTime { get; }

    public T Get<T>(Setting<T> setting)
        where T : notnull => Values.Get(setting);

    public TimeSpan WireTime(int bytes) => TimeSpan.FromTicks(CharacterTime.Ticks * bytes);

    /// <summary>The wait after so many failures in a row.</summary>
    public TimeSpan Backoff(int failures)
    {
        var least = Math.Max(Get(LinkSettings.MinBackoff).Ticks, TimeSpan.TicksPerMillisecond);
        var most = Math.Max(least, Get(LinkSettings.MaxBackoff).Ticks);
        return TimeSpan.FromTicks((long)Math.Min(most, least * Math.Pow(2, Math.Max(0, failures - 1))));
    }
}
