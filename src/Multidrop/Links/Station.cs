using Akka.Actor;
using Multidrop.Drivers;

namespace Multidrop.Links;

/// <summary>A device as its link knows it.</summary>
internal sealed class Station(DeviceSetup setup, DeviceCounters counters)
{
    private const int MostUnreadReports = 10_000;

    private int unreadReports;
    private long writes;

    public DeviceSetup Setup => setup;

    public DeviceCounters Counters => counters;

    /// <summary>The station number; -1 for a device that has none.</summary>
    public int Number { get; } = setup.Station ?? -1;

    /// <summary>For a device that is the master of its line: how long it may send nothing.</summary>
    public TimeSpan? SilenceLimit { get; init; }

    public StationRecord Record { get; } = new();

    /// <summary>It stays set when they go, since what they have done to a shared module stays too.</summary>
    public bool HasHadNeighbours { get; set; }

    /// <summary>The stations on its link, itself among them.</summary>
    public IReadOnlyList<Station> Neighbours { get; set; } = [];

    public IActorRef Actor { get; set; } = ActorRefs.Nobody;

    /// <summary>How many frames have ended that may have changed it.</summary>
    public long Writes => Interlocked.Read(ref writes);

    /// <summary>A write has ended, answered or not. Another device of the plant may stand for the same station.</summary>
    public void NoteWrite(bool mayReachAll)
    {
        Interlocked.Increment(ref writes);
        foreach (var other in Neighbours)
        {
            if (other != this && (mayReachAll || other.Number == Number))
                Interlocked.Increment(ref other.writes);
        }
    }

    public void Deliver(ReadOnlySpan<byte> frame, TimeSpan time, bool mayBeLateReply)
    {
        if (Volatile.Read(ref unreadReports) >= MostUnreadReports)
        {
            counters.DroppedReports++;
            return;
        }

        Interlocked.Increment(ref unreadReports);
        Actor.Tell(new Report(frame.ToArray(), time, mayBeLateReply), ActorRefs.NoSender);
    }

    /// <summary>Returns whether a later report is already waiting.</summary>
    public bool ReportRead() => Interlocked.Decrement(ref unreadReports) > 0;
}
