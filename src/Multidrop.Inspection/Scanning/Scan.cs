using Multidrop.Drivers;

namespace Multidrop.Inspection;

/// <summary>
/// Goes through the rounds until one is answered. Each asks every station once and briefly, and then with patience those that
/// gave any sign of life: a station counts only if it answers that second time.
/// </summary>
internal sealed class Scan(IReadOnlyList<ScanRound> rounds, Scanner scanner)
{
    private const int MostDoubtful = 16;

    private static readonly TimeSpan BriefTimeout = TimeSpan.FromMilliseconds(200);

    private readonly List<Knocked> failures = [];

    /// <summary>The round that was answered, or else the last one that was tried.</summary>
    public ScanRound Round { get; private set; } = rounds[0];

    public List<Knocked> Found { get; } = [];

    /// <summary>The stations that made some noise, but never a good reply.</summary>
    public List<Knocked> Doubtful { get; } = [];

    /// <summary>Whether every number was answered on a socket, as by a device that does not look at it.</summary>
    public bool AnswersToAnyNumber { get; private set; }

    /// <summary>The failure that says most about why nobody was found: garbage tells more than silence.</summary>
    public MultidropException? Telling => failures.Select(knock => knock.Failure)
        .OrderByDescending(failure => failure?.Kind == ErrorKind.BadFrame).FirstOrDefault();

    /// <summary>Why the link was lost after some stations had been found.</summary>
    public MultidropException? LinkLost { get; private set; }

    /// <summary>A timeout that leaves room for the slowest station that was found; null if the usual one does.</summary>
    public TimeSpan? NeededTimeout =>
        3 * Found.Max(knock => knock.Took) is var needed && needed > DeviceSettings.Timeout.Default ? needed : null;

    /// <summary>Cancellation or a lost link ends it early, with what has been found. Says whether it came to its end.</summary>
    public async Task<bool> RunAsync(IProgress<Progress> progress, CancellationToken cancellation)
    {
        var (done, total) = (0L, rounds.Sum(round => (long)round.Stations.Count));
        try
        {
            foreach (var round in rounds.TakeWhile(_ => Found.Count == 0))
            {
                Round = round;
                Doubtful.Clear();
                foreach (var station in round.Stations)
                {
                    var link = Brief(round.For(station), isLast: station == round.Stations[^1]);
                    Note(await scanner.KnockAsync(link, cancellation));
                    progress.Report(new(++done, total));
                }

                await ConfirmAsync(cancellation);
            }

            for (var i = 0; i < Found.Count; i++)
            {
                var link = Brief(Round.For(Found[i].Station), isLast: true);
                Found[i] = Found[i] with { Identification = await scanner.IdentifyAsync(link, cancellation) };
            }
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            Doubtful.Clear();
        }
        catch (MultidropException error) when (error.Kind == ErrorKind.LinkDown && Found.Count > 0)
        {
            LinkLost = error;
            Doubtful.Clear();
        }

        Found.Sort((a, b) => Nullable.Compare(a.Station, b.Station));
        return !cancellation.IsCancellationRequested && LinkLost is null;
    }

    /// <summary>A slow station is heard while the next ones are asked. The last has none behind it, and so gets longer.</summary>
    private static LinkOptions Brief(LinkOptions link, bool isLast) => link with
    {
        Values = link.Values.SetItem(DeviceSettings.LateWindow.Name, "0s"),
        Timeout = Timing.Clock.Later(link.Timeout ?? BriefTimeout, isLast ? DeviceSettings.Timeout.Default : default),
        Retries = link.Retries ?? 0,
    };

    /// <summary>With the driver's own timeout, unless the user has asked for a longer one.</summary>
    private LinkOptions Patient(LinkOptions link)
    {
        var usual = Round.Line.Devices[0].Driver.Defaults.GetValueOrDefault("timeout") ?? DeviceSettings.Timeout.DefaultText;
        return link.Timeout > ValueText.Duration(usual) ? link : link with { Timeout = null };
    }

    private void Note(Knocked knock)
    {
        if (knock.Failure is null)
            Found.Add(knock);
        else if (knock.Failure.Kind == ErrorKind.BadFrame)
            Doubtful.Add(knock);
        if (knock.Failure is not null && !failures.Exists(known => known.Failure?.Kind == knock.Failure.Kind))
            failures.Add(knock);
    }

    private async Task ConfirmAsync(CancellationToken cancellation)
    {
        AnswersToAnyNumber = Round.Line.Carrier != Carrier.Serial && Found.Count > 32
            && Found.Count == Round.Stations.Count;
        if (AnswersToAnyNumber)
        {
            Found.RemoveRange(1, Found.Count - 1);
            return;
        }

        var signs = Found.Select(knock => knock.Station).Union(scanner.TakeHeard().Cast<int?>().Intersect(Round.Stations));
        foreach (var station in signs.Union(Doubtful.Take(MostDoubtful).Select(knock => knock.Station)).ToList())
        {
            var knock = await scanner.KnockAsync(Patient(Round.For(station)), cancellation);
            Found.RemoveAll(earlier => earlier.Station == station);
            Doubtful.RemoveAll(earlier => earlier.Station == station);
            if (knock.Failure?.Kind != ErrorKind.Refused)
                (knock.Failure is null ? Found : Doubtful).Add(knock);
        }
    }
}
