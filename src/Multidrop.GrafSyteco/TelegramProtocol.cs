using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>One panel that speaks telegrams: what we send and ask. The other half takes what it sends unasked.</summary>
internal partial class TelegramProtocol : PanelProtocol
{
    private readonly Display wanted = new();
    private readonly TelegramPoints points;
    private int restoredAfter;
    private bool mayReportUnasked;
    private bool followsCursor;

    /// <summary>Whether a telegram that went without awaiting its answer may still get one.</summary>
    private bool mayAnswer;

    /// <summary>
    /// Whether we have restarted the panel and it has answered nothing since. It may confirm first, and then be deaf.
    /// </summary>
    private bool mayBeStarting;

    protected TelegramProtocol(DeviceSetup setup, Route route)
        : base(setup, DataType.I32) => (Route, points) = (route, new(this));

    public Route Route { get; }

    public override TimeSpan? VisitEvery => Setup.Get(PanelSettings.CheckEvery) is { Ticks: > 0 } period ? period : null;

    public override (int Frames, int Bytes) VisitCost => CostOf(new(Code.RequestRuntime));

    /// <summary>How often the panel has been seen to start.</summary>
    public int Restarts { get; private set; }

    /// <summary>Whether the panel may be in its upload state, and the closing telegram has not left yet.</summary>
    public bool OwesClosing { get; set; }

    /// <summary>How long the next block of a long answer may take.</summary>
    public TimeSpan BlockTimeout => Setup.Timeout + (Setup.CharacterTime * Route.FrameLength);

    protected virtual bool TakesTelegrams => true;

    public static TelegramProtocol For(DeviceSetup setup, Route route) =>
        route.IsSlave ? new CanOpenProtocol(setup, route) : new TelegramProtocol(setup, route);

    public (int Frames, int Bytes) CostOf(Telegram question) => (2, Route.Wrap(question).Length + Route.FrameLength);

    public override DataPoint Locate(string address) => points.Locate(address);

    public override void Check(Telegram command)
    {
        base.Check(command);
        if (command.Code == Code.RequestInternVariables)
            throw MultidropException.Invalid("The answer would pass for an operator's entry, so use read-variable.");
    }

    public override async ValueTask ProbeAsync(Session session) => await AskAsync(session, new(Code.RequestRuntime));

    public override ValueTask VisitAsync(Session session) => ProbeAsync(session);

    public override async ValueTask OpenAsync(Session session)
    {
        if (OwesClosing)
            await RestartAsync(session, MemoryTelegrams.Closing);

        if (restoredAfter != Restarts && TakesTelegrams && Setup.Get(TelegramSettings.Restore))
            await RestoreAsync(session);
    }

    public async ValueTask RestoreAsync(Session session)
    {
        var (restarts, telegrams) = (Restarts, wanted.Replay());
        session.Stage = "restore";
        foreach (var telegram in followsCursor ? telegrams.Append(new(Code.RequestCursorPosition, 1)) : telegrams)
        {
            await TellAsync(session, telegram, Effect.RepeatableWrite);
            session.ReportProgress(0, 0);
        }

        restoredAfter = restarts;
    }

    public override async ValueTask SendAsync(Session session, Telegram command, Effect effect)
    {
        if (mayBeStarting)
            await SettleAsync(session);
        try
        {
            await TellAsync(session, command, effect);
        }
        catch (MultidropException failure) when (failure.Kind == ErrorKind.OutcomeUnknown)
        {
            wanted.Doubt(command, Model);
            throw;
        }

        wanted.Apply(command, Model);
        if (command.Code == Code.SetValue)
            Offer(command.Word(1), command.Value);
    }

    public override async ValueTask<PanelStatus> ReadStatusAsync(Session session) =>
        PanelStatus.From(await AskAsync(session, Telegrams.Status(StatusPart.Device)));

    public override ValueTask<ulong> ReadKeysAsync(Session session) => ReadBitmapAsync(session, StatusPart.LowKeys);

    public override ValueTask<ulong> ReadLedsAsync(Session session) => ReadBitmapAsync(session, StatusPart.LowLeds);

    /// <summary>Sends a telegram that has an answer, and returns that.</summary>
    public async ValueTask<Telegram> AskAsync(Session session, Telegram question, Effect effect = Effect.Read)
    {
        Admit(question);
        if (CouldBeMistaken(question))
            await SettleAsync(session);

        var reply = await session.ExchangeAsync(new TelegramRequest(Route, question, effect));
        var answer = Route.Unwrap(reply.Span).GetValueOrDefault();
        if (question.Code == Code.RequestCursorPosition)
            followsCursor = question[1] != 0;
        else if (answer.Code is not (Code.ReportStatus or Code.ReportValue))
            (mayReportUnasked, mayAnswer, mayBeStarting) = (false, false, false);
        return answer.Code == Code.ReportError ? throw PanelErrors.Refusal(answer[1]) : answer;
    }

    /// <summary>
    /// Waits until the panel listens, and has sent all that our earlier telegrams caused. Else the report about the last
    /// command but one could pass for the answer to the next question.
    /// </summary>
    public async ValueTask SettleAsync(Session session)
    {
        if (!TakesTelegrams)
            return;
        var restarts = Restarts;
        try
        {
            await AskAsync(session, new(Code.RequestRuntime));
        }
        catch (MultidropException silence) when (silence.Kind == ErrorKind.Timeout && mayBeStarting)
        {
            mayBeStarting = false;
            await session.WaitUntilAsync(() => Restarts != restarts, Setup.Get(TelegramSettings.RestartTime));
            await AskAsync(session, new(Code.RequestRuntime));
        }
    }

    /// <summary>
    /// Sends a telegram that restarts the panel, and waits for its sign of life. It goes as a message, because it must leave
    /// even while an earlier acknowledgement is overdue.
    /// </summary>
    public async ValueTask RestartAsync(Session session, Telegram command)
    {
        var (restarts, owed) = (Restarts, OwesClosing);
        (OwesClosing, refusal, mayBeStarting) = (false, null, true);
        try
        {
            await TellAsync(session, command, Effect.Destructive);
        }
        catch (MultidropException unsent) when (unsent.Kind != ErrorKind.OutcomeUnknown)
        {
            OwesClosing = owed;
            throw;
        }

        await AwaitRestartAsync(session, restarts);
    }

    protected async ValueTask AwaitRestartAsync(Session session, int restartsBefore)
    {
        var limit = Setup.Get(TelegramSettings.RestartTime);
        if (!await session.WaitUntilAsync(() => Restarts != restartsBefore || refusal is not null, limit))
            throw new MultidropException(ErrorKind.Timeout, "The panel has not confirmed its restart within restart-time.");
        if (Restarts == restartsBefore && refusal is { } code)
            throw PanelErrors.Refusal(code);
    }

    protected void ForgetRefusal() => refusal = null;

    /// <summary>Fails for a telegram that the panel is known to ignore now.</summary>
    protected virtual void Admit(Telegram telegram)
    {
    }

    protected void OnRestart()
    {
        (Restarts, printing) = (Restarts + 1, null);
        Download?.Failure ??= new(ErrorKind.BadFrame, "The panel restarted in the middle of the transfer.");
        Raise("reset");
        Reopen();
    }

    /// <summary>Whether something that is still on its way could pass for the answer.</summary>
    private bool CouldBeMistaken(Telegram question) => question.Code switch
    {
        Code.RequestRuntime => false,
        _ when mayAnswer => true,
        Code.RequestCursorPosition => mayReportUnasked && followsCursor,
        _ => mayReportUnasked && wanted.ReportsStatus && question == Telegrams.Status(StatusPart.Device),
    };

    private async ValueTask<ulong> ReadBitmapAsync(Session session, StatusPart lowHalf)
    {
        var low = await AskAsync(session, Telegrams.Status(lowHalf));
        var high = await AskAsync(session, Telegrams.Status(lowHalf + 1));
        return ((ulong)(uint)high.Value << 32) | (uint)low.Value;
    }

    private async ValueTask TellAsync(Session session, Telegram telegram, Effect effect)
    {
        Admit(telegram);
        mayReportUnasked |= telegram.Code is (>= Code.MessageOn and <= Code.PrioPageOn)
            or Code.MenuOn or Code.ExecuteMenu or Code.WriteKeycode or Code.WriteCursorPosition or Code.RequestCursorPosition;
        mayAnswer |= TelegramLayout.IsQuestionOrAnswer(telegram);
        MayBePrinting |= PrintTelegrams.PrintsTo(telegram, Route.PrintTarget);
        await session.ExchangeAsync(new Message(Route.Wrap(telegram), effect));
    }
}
