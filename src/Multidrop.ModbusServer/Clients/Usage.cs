using static System.FormattableString;

namespace Multidrop.ModbusServer;

/// <summary>What a client has asked for: in all, and lately. What counts as lately fades with each report.</summary>
internal sealed class Usage
{
    /// <summary>With a report each second, the last five weigh two thirds.</summary>
    public const double Fading = 0.8;

    public static readonly string[] Columns = ["Requests", "A second", "Writes", "Exceptions", "Share of the line"];

    private readonly Lock gate = new();
    private readonly SortedDictionary<string, double> lineSeconds = new(StringComparer.Ordinal);
    private long requests;
    private long writes;
    private long exceptions;
    private double recentRequests;

    public bool IsEmpty => Interlocked.Read(ref requests) == 0;

    public void Count(bool isWrite, bool isException)
    {
        lock (gate)
        {
            requests++;
            recentRequests++;
            writes += isWrite ? 1 : 0;
            exceptions += isException ? 1 : 0;
        }
    }

    public void AddLineTime(string link, TimeSpan time)
    {
        if (time == TimeSpan.Zero)
            return;
        lock (gate)
            lineSeconds[link] = lineSeconds.GetValueOrDefault(link) + time.TotalSeconds;
    }

    /// <summary>Takes on the account of a connection that has ended.</summary>
    public void Absorb(Usage ended)
    {
        lock (gate)
        {
            requests += ended.requests;
            recentRequests += ended.recentRequests;
            writes += ended.writes;
            exceptions += ended.exceptions;
            foreach (var (link, seconds) in ended.lineSeconds)
                lineSeconds[link] = lineSeconds.GetValueOrDefault(link) + seconds;
        }
    }

    /// <summary>A cell for each of the <see cref="Columns"/>.</summary>
    /// <param name="recentSeconds">The time that lately stands for, faded in the same way.</param>
    public string[] Report(double recentSeconds)
    {
        lock (gate)
        {
            string[] cells =
            [
                Invariant($"{requests}"), Invariant($"{recentRequests / recentSeconds:0.0}"), Invariant($"{writes}"),
                Invariant($"{exceptions}"),
                string.Join(", ", lineSeconds.Select(line => Invariant($"{line.Key} {100 * line.Value / recentSeconds:0}%"))),
            ];
            recentRequests *= Fading;
            foreach (var link in lineSeconds.Keys.ToList())
                lineSeconds[link] *= Fading;
            return cells;
        }
    }
}
