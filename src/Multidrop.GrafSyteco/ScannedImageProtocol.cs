using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>The panel hangs on a real controller, and we do that controller's part through its process image.</summary>
internal sealed class ScannedImageProtocol(DeviceSetup setup, ImageLayout layout) : ImageProtocol(setup, layout)
{
    private static readonly TimeSpan HandshakePause = TimeSpan.FromMilliseconds(20);

    /// <summary>The receive buffer that has been told, while it is not certain that it was emptied.</summary>
    private byte[] told = [];

    private (PanelClock? Shown, TimeSpan Since) clock;

    public override bool IsOurs => false;

    public override TimeSpan? VisitEvery => Setup.Get(ImageSettings.ScanEvery);

    public override (int Frames, int Bytes) VisitCost =>
        (Bound.Count == 0 ? 4 : 6, Layout.Status.Length + Layout.Keys.Length + BoundWords.Length);

    /// <summary>From the first bound variable to the last.</summary>
    private Extent BoundWords => Bound.Count == 0 ? default
        : Extent.Between(Bound.Min(bound => bound.Extent.Start), Bound.Max(bound => bound.Extent.End));

    public override async ValueTask ProbeAsync(Session session) =>
        WatchClock(session, await ReadAsync(session, Layout.IsDigsy ? Layout.Status : Layout.StatusWord(0)));

    public override async ValueTask VisitAsync(Session session)
    {
        var status = await ReadAsync(session, Layout.Status);
        WatchClock(session, status);
        ObserveStatus(status);
        if (Layout.Keys.Length > 0)
            ObserveKeys(await ReadAsync(session, Layout.Keys));
        await ReceiveAsync(session, status[(2 * ImageLayout.ReceiveBuffer)..]);
        if (Bound.Count > 0)
            await CopyBoundAsync(session);
    }

    public override async ValueTask<byte[]> ReadAsync(Session session, Extent extent)
    {
        if (!Layout.SwapsBytes)
            return (await session.ReadImageAsync(extent.Start, extent.Length)).ToArray();
        var (skipped, start) = (extent.Start & 1, extent.Start & ~1);
        var words = await session.ReadImageAsync(start, (skipped + extent.Length + 1) & ~1);
        return Swap(words.ToArray())[skipped..(skipped + extent.Length)];
    }

    public override ValueTask WriteAsync(Session session, int address, byte[] bytes, Effect effect) =>
        session.WriteImageAsync(address, Layout.SwapsBytes ? Swap(bytes) : bytes, effect);

    public override async ValueTask PostAsync(Session session, byte[] content)
    {
        await WaitUntilEmptyAsync(session);

        // The panel ignores these words until the handshake is set, so writing them does nothing yet.
        await WriteAsync(session, SendHandshake.End, content, Effect.Read);
        await WriteAsync(session, SendHandshake.Start, Gateway.FullMark, Effect.UnrepeatableWrite);
        await WaitUntilEmptyAsync(session);
    }

    private static byte[] Swap(byte[] words) => [.. words.Select((_, index) => words[index ^ 1])];

    /// <summary>
    /// The controller keeps a dead panel's words. Only on a DIGSYplus does one of them move by itself, if a clock is fitted.
    /// </summary>
    private void WatchClock(Session session, byte[] status)
    {
        if (!Layout.IsDigsy)
            return;
        var shown = PanelClock.FromImage(status.AsSpan(Layout.Clock.Start - Layout.Status.Start, Layout.Clock.Length));
        var limit = Setup.Get(ImageSettings.ClockLimit);
        if (shown is null || shown != clock.Shown)
        {
            clock = (shown, session.Now);
        }
        else if (limit > TimeSpan.Zero && session.Now - clock.Since > limit)
        {
            session.NoteAbsence(
                $"The panel's clock stands at {shown.Text}, although the controller answers. " +
                "Check the panel's power and cable. If its clock does not run, set clock-limit = 0s.");
        }
    }

    /// <summary>
    /// Compares with the image rather than with what was last written, which a restart of the controller may have wiped.
    /// </summary>
    private async ValueTask CopyBoundAsync(Session session)
    {
        var range = BoundWords;
        var found = await ReadAsync(session, range);
        foreach (var (binding, extent) in Bound)
        {
            if (ValueOf(binding) is { } value && Layout.ValueBytes(value, binding.IsWide) is var bytes
                && !found.AsSpan(extent.Start - range.Start).StartsWith(bytes))
            {
                await WriteAsync(session, extent.Start, bytes, Effect.RepeatableWrite);
            }
        }
    }

    private async ValueTask ReceiveAsync(Session session, byte[] buffer)
    {
        if (Layout.Word(buffer, 0) != 0)
        {
            if (!buffer.AsSpan().SequenceEqual(told))
                RaiseFrameIn(told = buffer);

            // A second clearing could wipe the next frame.
            await WriteAsync(session, ReceiveHandshake.Start, Layout.Bytes(0), Effect.UnrepeatableWrite);
        }

        told = [];
    }

    private async ValueTask WaitUntilEmptyAsync(Session session)
    {
        var limit = session.Now + GatewayTimeout;
        for (var askedAt = session.Now; Layout.Word(await ReadAsync(session, SendHandshake), 0) != 0; askedAt = session.Now)
        {
            if (askedAt >= limit)
                throw BufferStaysFull();
            await session.DelayAsync(HandshakePause);
        }
    }
}
