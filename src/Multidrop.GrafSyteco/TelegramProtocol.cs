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

    public override Point Locate(string address) => points.Locate(address);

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
        await TellAsync(session, command, effect);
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
        if (mayReportUnasked && (question == Telegrams.Status(StatusPart.Device) ? wanted.ReportsStatus
            : question.Code == Code.RequestCursorPosition && followsCursor))
        {
            await SettleAsync(session);
        }

        var reply = await session.ExchangeAsync(new TelegramRequest(Route, question, effect));
        var answer = Route.Unwrap(reply.Span).GetValueOrDefault();
        if (question.Code == Code.RequestCursorPosition)
            followsCursor = question[1] != 0;
        else if (answer.Code is not (Code.ReportStatus or Code.ReportValue))
            mayReportUnasked = false;
        return answer.Code == Code.ReportError ? throw PanelErrors.Refusal(answer[1]) : answer;
    }

    /// <summary>
    /// Waits until the panel has sent all that our earlier telegrams caused. Else the report about the last command but one
    /// could pass for the answer to the next question.
    /// </summary>
    public async ValueTask SettleAsync(Session session) => await AskAsync(session, new(Code.RequestRuntime));

    /// <summary>
    /// Sends a telegram that restarts the panel, and waits for its sign of life. It goes as a message, because it must leave
    /// even while an earlier acknowledgement is overdue.
    /// </summary>
    public async ValueTask RestartAsync(Session session, Telegram command)
    {
        var (restarts, owed) = (Restarts, OwesClosing);
        (OwesClosing, refusal) = (false, null);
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
        await session.ExchangeAsync(new Message(Route.Wrap(telegram), effect));
    }
}
