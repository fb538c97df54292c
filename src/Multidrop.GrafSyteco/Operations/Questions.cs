using System.Text;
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
internal sealed record ReadStatus : Question<PanelStatus>
{
    protected override Telegram Build() => Telegrams.Status(StatusPart.Device);

    protected override PanelStatus Read(Telegram answer) => PanelStatus.From(answer);
}

[Operation("read-alarm-output", Effect.Read, "Reads whether the alarm output is on.")]
internal sealed record ReadAlarmOutput : Question<bool>
{
    protected override Telegram Build() => Telegrams.Status(StatusPart.AlarmOutput);

    protected override bool Read(Telegram answer) => answer[1] != 0;
}

[Operation("read-version", Effect.Read, "Reads the BIOS or TOS version, or six characters of USERDATA from an offset on.")]
internal sealed record ReadVersion(VersionPart Part = VersionPart.Tos, int Offset = 0) : Question<string>
{
    protected override Telegram Build()
    {
        Values.Require("offset", Offset, 0, Telegrams.Known(Part) == VersionPart.UserData ? byte.MaxValue - (int)Part : 0);
        return new(Code.RequestVersion, (int)Part + Offset);
    }

    // USERDATA comes after a D, which is not part of it.
    protected override string Read(Telegram answer) =>
        Encoding.Latin1.GetString(answer.ToBytes().AsSpan(Part == VersionPart.UserData ? 2 : 1)).TrimEnd(' ', '\0');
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

    protected override long Read(Telegram answer) => answer.Number(1, 5);
}

[Operation(
    "read-cursor", Effect.Read, "Reads the cursor's place. With follow=on each later move is an event, until a read without it.")]
internal sealed record ReadCursor(bool Follow = false) : Question<PanelCursor>
{
    protected override Telegram Build() => new(Code.RequestCursorPosition, Follow ? 1 : 0);

    protected override PanelCursor Read(Telegram answer) => PanelCursor.From(answer);
}

/// <summary>A bitmap of 64, which comes in two halves.</summary>
internal abstract record ReadBitmap : Operation<TelegramProtocol, int[]>
{
    protected static async ValueTask<ulong> ReadAsync(TelegramProtocol device, Session session, StatusPart lowHalf)
    {
        var low = await device.AskAsync(session, Telegrams.Status(lowHalf));
        var high = await device.AskAsync(session, Telegrams.Status(lowHalf + 1));
        return ((ulong)(uint)high.Value << 32) | (uint)low.Value;
    }
}

[Operation("read-keys", Effect.Read, "Reads the numbers of the keys that are held.")]
internal sealed record ReadKeys : ReadBitmap
{
    protected override async ValueTask<int[]> RunAsync(TelegramProtocol device, Session session) =>
        PanelKeys.KeysIn(device.Model, await ReadAsync(device, session, StatusPart.LowKeys));
}

[Operation("read-leds", Effect.Read, "Reads the numbers of the LEDs that are on.")]
internal sealed record ReadLeds : ReadBitmap
{
    protected override async ValueTask<int[]> RunAsync(TelegramProtocol device, Session session) =>
        Telegrams.Positions(await ReadAsync(device, session, StatusPart.LowLeds));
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
