using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>A terminal on SYSMAC BUS or the C200H's I/O bus, whose words some PLC or card gives us as a process image.</summary>
internal sealed class ImageProtocol(DeviceSetup setup, WordMap map) : WordProtocol(setup, map)
{
    private bool owesRest;

    public override TimeSpan? VisitEvery => ScanTime;

    public override (int Frames, int Bytes) VisitCost => (1, 2 * Map.ReportWords);

    protected override TimeSpan StepTime => Setup.Get(OmronNtSettings.CommandHold) + ScanTime;

    // A third of the shortest strobe of SYSMAC BUS.
    private TimeSpan ScanTime => OmronNtSettings.VisitEveryOf(Setup, TimeSpan.FromMilliseconds(20));

    public override (int Frames, int Bytes) CostOf(Item item) => item switch
    {
        Item.Battery or Item.Running => VisitCost,
        _ when Map.IsBus || item == Item.Screen => default,
        _ => (1, item == Item.String ? Model.StringBytes : 4),
    };

    public override ValueTask ProbeAsync(Session session) => VisitAsync(session);

    public override async ValueTask VisitAsync(Session session)
    {
        await ReadStatusAsync(session);
        if (owesRest)
            await RestAsync(session);
    }

    protected override async ValueTask<Status> ReadStatusAsync(Session session)
    {
        Observe(await ReadWordsAsync(session, Map.ReportAt, Map.ReportWords));
        return Flags ?? default;
    }

    protected override async ValueTask<ushort[]> ReadWordsAsync(Session session, int offset, int count) =>
        WordBytes.ToWords((await session.ReadImageAsync(2 * offset, 2 * count)).ToArray());

    protected override ValueTask WriteWordsAsync(Session session, int offset, ushort[] words) =>
        session.WriteImageAsync(2 * offset, WordBytes.ToBytes(words), Effect.RepeatableWrite);

    /// <summary>
    /// Nothing acknowledges a command, so it stands for a set time. No visit runs meanwhile: the waits watch the strobe.
    /// </summary>
    protected override async ValueTask PutAsync(Session session, ushort[] words, Effect effect)
    {
        await AwaitReadyAsync(session);
        owesRest = true;
        await session.WriteImageAsync(0, WordBytes.ToBytes(words), effect);
        var (hold, giveUpAt) = (Setup.Get(OmronNtSettings.CommandHold), session.Now + Setup.Get(OmronNtSettings.ReadyTimeout));
        for (var until = session.Now + hold; session.Now < until;)
        {
            await session.DelayAsync(ScanTime);

            // A busy terminal does not look at its words, so their time begins again.
            if (await AwaitReadyAsync(session))
                until = session.Now < giveUpAt ? session.Now + hold : throw NotReady(Status.Running);
        }

        owesRest = (CommandCode)(words[0] >> 12) is not (CommandCode.Screen or CommandCode.Screen1000 or CommandCode.Idle);
    }

    protected override async ValueTask RestAsync(Session session)
    {
        if (!owesRest)
            return;
        session.BeginCleanup();
        try
        {
            await session.WriteImageAsync(0, WordBytes.ToBytes(Map.Idle), Effect.Read);
            owesRest = false;
        }
        catch (MultidropException)
        {
            // The command's outcome does not depend on this. The next visit tries again.
        }
    }

    private static MultidropException NotReady(Status status) => new(ErrorKind.Timeout, status.HasFlag(Status.Running)
        ? "The terminal stays BUSY. See the setting ready-timeout."
        : "The terminal's RUN flag is off. Check its power and mode, and that the image begins at its first word.");

    /// <summary>Returns whether it had to wait.</summary>
    private async ValueTask<bool> AwaitReadyAsync(Session session)
    {
        var giveUpAt = session.Now + Setup.Get(OmronNtSettings.ReadyTimeout);
        for (var hasWaited = false; ; hasWaited = true)
        {
            var status = await ReadStatusAsync(session);
            if ((status & (Status.Running | Status.Busy)) == Status.Running)
                return hasWaited;
            if (session.Now >= giveUpAt)
                throw NotReady(status);
            await session.DelayAsync(ScanTime);
        }
    }
}
