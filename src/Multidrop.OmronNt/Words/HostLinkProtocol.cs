using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>A terminal on SYSMAC WAY. It is the master, and we are the PLC whose DM words it reads and writes.</summary>
internal sealed class HostLinkProtocol : WordProtocol
{
    /// <summary>How often a terminal repeats a command before it gives up.</summary>
    private const int MostRepeats = 5;

    private readonly HostLinkPlc plc = new();
    private readonly DataMemory memory;
    private readonly int first;
    private Offer? offer;
    private (Access Access, int Repeats) latest;

    public HostLinkProtocol(DeviceSetup setup, WordMap map)
        : base(setup, map)
    {
        (first, memory) = (setup.Get(OmronNtSettings.DmStart), new(plc.Words));
        map.Idle.CopyTo(plc.Words, first);
    }

    public override TimeSpan? SilenceLimit => Patience;

    public ushort[] Words => plc.Words;

    // Two of the terminal's cycles, with a few table entries in view.
    protected override TimeSpan StepTime => 1000 * Setup.CharacterTime;

    private TimeSpan Patience => Setup.Get(OmronNtSettings.SilenceLimit);

    public override Point Locate(string address) => memory.Locate(address) ?? base.Locate(address);

    public override bool StaysInMemory(Command command) => IsPatch(command);

    public override (int Frames, int Bytes) CostOf(Item item) => default;

    public override ValueTask ProbeAsync(Session session) => default;

    public override void OnReport(ReadOnlySpan<byte> frame, bool mayBeLateReply)
    {
        var served = plc.Serve(frame);
        if (served.Access is { IsWrite: true } write && write.Touches(first + Map.ReportAt, Map.ReportWords))
            Observe(WordsOf(Map.ReportAt, Map.ReportWords));

        if (served.Access is { } access)
            latest = (access, access == latest.Access ? Math.Min(latest.Repeats, MostRepeats) + 1 : 0);

        // A repeated read carries no new command: the terminal may yet take the earlier response for it, and go on.
        if (offer is { Question: null } && served.Access is { IsWrite: false } read && read.Touches(first, 1)
            && latest.Repeats is 0 or > MostRepeats && Flags?.HasFlag(Status.Busy) != true)
        {
            offer.Question = frame.ToArray();
            return;
        }

        offer?.Follow(frame, served);
        if (served.Response is { } response)
            Answer(response);
    }

    protected override async ValueTask<Status> ReadStatusAsync(Session session) =>
        await session.WaitUntilAsync(() => Flags is not null, Patience) && Flags is { } status
            ? status
            : throw Unheard("written its status");

    protected override ValueTask<ushort[]> ReadWordsAsync(Session session, int offset, int count) => new(WordsOf(offset, count));

    protected override ValueTask WriteWordsAsync(Session session, int offset, ushort[] words)
    {
        words.CopyTo(plc.Words, first + offset);
        return default;
    }

    /// <summary>
    /// The words enter the DM only when the terminal asks for them, and that response goes out as the call's own write. So the
    /// runtime knows whether they have left, and a call that is given up before then leaves no trace.
    /// </summary>
    protected override async ValueTask PutAsync(Session session, ushort[] words, Effect effect)
    {
        var made = offer = new();
        try
        {
            await session.WaitUntilAsync(() => made.Question is not null, Patience);
            var question = made.Question
                ?? throw (Flags?.HasFlag(Status.Busy) == true ? new(ErrorKind.Timeout,
                    "The terminal stays BUSY.") : Unheard("read its command words"));
            words.CopyTo(plc.Words, first);
            await RespondAsync(session, question, effect);
            if (!await session.WaitUntilAsync(() => made.IsTaken, Patience))
                throw Unheard("gone on after reading the command");
        }
        finally
        {
            offer = null;
        }
    }

    protected override ValueTask RestAsync(Session session) => WriteWordsAsync(session, 0, Map.Idle);

    private static MultidropException Unheard(string what) => new(
        ErrorKind.Timeout, $"The terminal has not {what}. Check that it is in RUN and shows no error, and the setting dm-start.");

    private ushort[] WordsOf(int offset, int count) => plc.Words.AsSpan(first + offset, count).ToArray();

    private async ValueTask RespondAsync(Session session, byte[] question, Effect effect)
    {
        try
        {
            await session.ExchangeAsync(new Message(plc.Serve(question).Response, effect));
        }
        catch (OperationCanceledException)
        {
            // It never left, and the terminal would wait 5 s for it.
            await RestAsync(session);
            Answer(plc.Serve(question).Response);
            throw;
        }
    }

    /// <summary>Command words on their way. A terminal that missed the response asks again, and one that got it goes on.</summary>
    private sealed class Offer
    {
        /// <summary>How often the question has been repeated; null if the terminal has begun anew and not asked since.</summary>
        private int? repeats = 0;

        public byte[]? Question { get; set; }

        public bool IsTaken { get; private set; }

        public void Follow(ReadOnlySpan<byte> frame, Served served)
        {
            if (Question is null)
                return;
            if (served.IsNewStart)
                repeats = null;
            else if (frame.SequenceEqual(Question))
                IsTaken |= (repeats = (repeats + 1) ?? 0) > MostRepeats;
            else
                IsTaken |= served.Access is not null && repeats is not null;
        }
    }
}
