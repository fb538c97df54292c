using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>One telegram and its answer.</summary>
internal abstract record Question<TResult> : Operation<TelegramProtocol, TResult>
{
    protected abstract Telegram Build();

    protected abstract TResult Read(Telegram answer);

    protected override void Check(TelegramProtocol device) => Build();

    protected override async ValueTask<TResult> RunAsync(TelegramProtocol device, Session session) =>
        Read(await device.AskAsync(session, Build()));
}

[Operation("read-variable", Effect.Read, "Reads the 32 bits of an internal variable.")]
internal sealed record ReadVariable(int Handle) : Question<int>
{
    protected override string Subject => FormattableString.Invariant($"var:{Handle}");

    protected override Telegram Build() => Telegrams.Handle(Code.RequestInternVariables, Handle);

    protected override int Read(Telegram answer) => answer.Value;
}

[Operation("read-status", Effect.Read, "Reads the page and message on the screen, and what the operator is doing.")]
internal sealed record ReadStatus : Operation<PanelProtocol, PanelStatus>
{
    protected override ValueTask<PanelStatus> RunAsync(PanelProtocol device, Session session) => device.ReadStatusAsync(session);
}

[Operation("read-alarm-output", Effect.Read, "Reads whether the alarm output is on.")]
internal sealed record ReadAlarmOutput : Question<bool>
{
    protected override Telegram Build() => Telegrams.Status(StatusPart.AlarmOutput);

    protected override bool Read(Telegram answer) => answer[1] != 0;
}

[Operation("read-identity", Effect.Read, "Reads the versions of the BIOS and the TOS, and the start of the project's USERDATA.")]
internal sealed record ReadIdentity : Operation<TelegramProtocol, PanelIdentity>
{
    protected override async ValueTask<PanelIdentity> RunAsync(TelegramProtocol device, Session session) => new(
        Versions.TextIn(await device.AskAsync(session, Versions.Bios)),
        Versions.TextIn(await device.AskAsync(session, Versions.Tos)),
        Versions.UserDataIn(await device.AskAsync(session, Versions.UserData(0))));
}

[Operation("read-user-data", Effect.Read, "Reads six characters of the project's USERDATA, from an offset on.")]
internal sealed record ReadUserData(int Offset = 0) : Question<string>
{
    protected override Telegram Build() => Versions.UserData(Offset);

    protected override string Read(Telegram answer) => Versions.UserDataIn(answer);
}

[Operation("read-clock", Effect.Read, "Reads the clock.")]
internal sealed record ReadClock : Question<PanelClock>
{
    protected override Telegram Build() => new(Code.RequestClock);

    protected override PanelClock Read(Telegram answer) => PanelClock.From(answer) ?? throw PanelClock.Unreadable();
}

[Operation("read-runtime", Effect.Read, "Reads the seconds that the panel has run.")]
internal sealed record ReadRuntime : Question<long>
{
    protected override Telegram Build() => new(Code.RequestRuntime);

    protected override long Read(Telegram answer) => answer.Number(1, 5) < TimeSpan.MaxValue.TotalSeconds - 1
        ? answer.Number(1, 5)
        : throw new MultidropException(ErrorKind.BadFrame, "The panel's runtime is over 29,000 years, so its counter is faulty.");
}

[Operation(
    "read-cursor", Effect.Read, "Reads the cursor's place. With follow=on each later move is an event, until a read without it.")]
internal sealed record ReadCursor(bool Follow = false) : Question<PanelCursor>
{
    protected override Telegram Build() => new(Code.RequestCursorPosition, Follow ? 1 : 0);

    protected override PanelCursor Read(Telegram answer) => PanelCursor.From(answer);
}

[Operation("read-keys", Effect.Read, "Reads the numbers of the keys that are held.")]
internal sealed record ReadKeys : Operation<PanelProtocol, int[]>
{
    protected override async ValueTask<int[]> RunAsync(PanelProtocol device, Session session) =>
        PanelKeys.KeysIn(device.Model, await device.ReadKeysAsync(session));
}

[Operation("read-leds", Effect.Read, "Reads the numbers of the LEDs that are on.")]
internal sealed record ReadLeds : Operation<PanelProtocol, int[]>
{
    protected override async ValueTask<int[]> RunAsync(PanelProtocol device, Session session) =>
        Telegrams.Positions(await device.ReadLedsAsync(session));
}

[Operation("offer-variable", Effect.RepeatableWrite, "Sets what the panel gets when it asks for a handle; with no value, nothing.")]
internal sealed record OfferVariable(int Handle, int? Value = null) : Operation<TelegramProtocol, Done>
{
    protected override bool WorksOffline => true;

    protected override string Subject => FormattableString.Invariant($"ext:{Handle}");

    protected override void Check(TelegramProtocol device) => device.Check(Telegrams.Value(Code.SetValue, Handle, 0));

    protected override ValueTask<Done> RunAsync(TelegramProtocol device, Session session)
    {
        device.Offer(Handle, Value);
        return default;
    }
}
