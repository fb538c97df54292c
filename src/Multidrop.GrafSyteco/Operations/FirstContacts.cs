using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>The steps that do not depend on how the panel is reached.</summary>
internal abstract record PanelFirstContact<TProtocol> : FirstContactOperation<TProtocol>
    where TProtocol : PanelProtocol
{
    protected static (FindingKind Kind, string Evidence) Judge(PanelStatus status) => status.State == PanelState.Unknown
        ? Contradicted("Its state is none that the manual defines.")
        : Confirmed($"It shows page {status.Page} and message {status.Message}, and is {Values.Format(status.State)}.");

    protected static ContactStep Keys(TProtocol device, Session session) => new("The keys fit the setting model", async () =>
    {
        var names = PanelKeys.KeysIn(device.Model, await device.ReadKeysAsync(session)).Select(device.NameOfKey).ToList();
        return names.Count == 0 ? Open("No key is held. Try again while ENTER is held.")
            : names is ["enter"] ? Confirmed("ENTER is held.")
            : names.Contains(null) ? Contradicted("A key is held that this model lacks. Check the setting model.")
            : Open($"Held: {string.Join(", ", names)}. If you hold other keys, check the setting model.");
    });

    protected static (FindingKind Kind, string Evidence) Judge(PanelClock? clock) =>
        clock is null ? Open("It holds no valid date. The panel may have no clock, or that was never set.")
        : clock.Weekday == clock.Time.DayOfWeek ? Confirmed($"It reads {clock.Text}, a {clock.Weekday}.")
        : Contradicted(
            $"It reads {clock.Text}, but as a {clock.Weekday}. Either its weekday was set wrongly, or 0 is not Sunday.");
}

[Operation("first-contact", Effect.Read, "Tries the driver's assumptions on the device, and says what it has shown of each.")]
internal sealed record FirstContact : PanelFirstContact<TelegramProtocol>
{
    protected override IEnumerable<ContactStep> Steps(TelegramProtocol device, Session session)
    {
        yield return new(
            "The panel answers telegrams",
            async () => Confirmed($"Its BIOS is '{Versions.TextIn(await device.AskAsync(session, Versions.Bios))}'."),
            "Check the protocol, the rate and any identifiers against its project.");
        yield return new(
            "The status has page, message, keys and state", async () => Judge(await device.ReadStatusAsync(session)));
        yield return Keys(device, session);
        yield return new(
            "The clock is in BCD, and weekday 0 is Sunday",
            async () => Judge(PanelClock.From(await device.AskAsync(session, new(Code.RequestClock)))));
        if (device is CanOpenProtocol node)
        {
            yield return new("SDO frames are those of CiA 301", async () =>
                Confirmed($"Its device type is 0x{(await node.TransferAsync(session, new(Sdo.Read, 0x1000, 0))).Data:X8}."));
        }

        yield return Untried("PAGE_ON is 0x06, and WRITE_KEYCODE 0x2D", "Call show-page and press-key, and watch.");
        yield return Untried(
            "Memory is read as it is written", "Even a read restarts the panel. Call read-memory when that may be.");
    }
}

[Operation("first-contact", Effect.Read, "Tries the driver's assumptions on the device, and says what it has shown of each.")]
internal sealed record ImageFirstContact : PanelFirstContact<ImageProtocol>
{
    /// <summary>Longer than a second and a cycle of the panel.</summary>
    private static readonly TimeSpan ClockPause = TimeSpan.FromSeconds(2.5);

    protected override IEnumerable<ContactStep> Steps(ImageProtocol device, Session session)
    {
        yield return new(
            "The panel writes its status block where the setting status says",
            async () => Judge(await device.ReadStatusAsync(session)),
            "Check the cable, and the protocol and the addresses against its project.");
        yield return Keys(device, session);
        if (device.Layout.IsDigsy)
        {
            yield return new(
                "The status block's clock runs, and so shows that the panel is alive", () => TryClockAsync(device, session));
        }

        yield return Untried(
            $"The project has {device.Layout.Leds.Length} byte(s) of LEDs, and its flags begin at page {device.Layout.FirstPage}",
            "Show page 1 during multidrop run. If another appears, check led-bytes.");
        yield return Untried("32 bits have their low word first", "Show a variable above 65535, and look at it.");
    }

    private static async ValueTask<(FindingKind Kind, string Evidence)> TryClockAsync(ImageProtocol device, Session session)
    {
        if (PanelClock.FromImage(await device.ReadAsync(session, device.Layout.Clock)) is not { } before)
            return Open("It holds no valid date, so a dead panel goes unnoticed. Check swap-bytes, and that a clock is fitted.");
        await session.DelayAsync(ClockPause);
        return PanelClock.FromImage(await device.ReadAsync(session, device.Layout.Clock)) == before
            ? Contradicted($"It stands at {before.Text}. If the panel is alive, set clock-limit = 0s.")
            : Confirmed($"It has moved on from {before.Text}.");
    }
}

[Operation("first-contact", Effect.Read, "Tries the driver's assumptions on the device, and says what it has shown of each.")]
internal sealed record TerminalFirstContact : FirstContactOperation<TerminalProtocol>
{
    protected override IEnumerable<ContactStep> Steps(TerminalProtocol device, Session session)
    {
        yield return new(
            "The panel answers as a VT100",
            async () => Confirmed(
                $"Its status report is {Values.Hex((await device.AskAsync(session, isForCursor: false)).Span)}."),
            "Check the protocol, the rate and the format against its project.");
        yield return new("It reports its cursor as a row and a column", async () =>
            TerminalInput.CursorIn((await device.AskAsync(session, isForCursor: true)).Span) is { } cursor
                ? Confirmed($"The cursor is in row {cursor.Row}, column {cursor.Column}.")
                : Contradicted("The answer is no cursor position."));
        yield return new(
            "It names itself when asked", async () => Confirmed($"It answers '{await device.ReadAnswerbackAsync(session)}'."));
        yield return Untried("The key codes are those of the setting option", "Press F1 during multidrop run.");
        yield return Untried("The cursor stops at the edges, and text does not wrap", "Write a long line, and look at it.");
    }
}
