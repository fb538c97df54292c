using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>
/// Stores items in a terminal in transfer mode. An item goes again only after the terminal has said that it dropped it.
/// </summary>
internal sealed class Download(TransferChannel channel, Session session, long total)
{
    private const int Attempts = 3;

    private long stored;
    private int acks;

    public static ValueTask<Done> RunAsync(EscProtocol device, Session session, IReadOnlyList<TransferItem> items) =>
        device.Transfer.RunAsync(session, async () =>
        {
            device.Known.Forget();
            var download = new Download(device.Transfer, session, items.Sum(item => item.Data.Length));
            for (var done = 0; done < items.Count; done++)
            {
                try
                {
                    await download.StoreAsync(items[done]);
                }
                catch (MultidropException failure) when (items.Count > 1)
                {
                    throw failure.WithDetail(FormattableString.Invariant($"{done} of {items.Count} items had been stored."));
                }
            }

            return default(Done);
        });

    private async ValueTask StoreAsync(TransferItem item)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await SendAsync(item);
                session.ReportProgress(stored += item.Data.Length, total);
                return;
            }
            catch (MultidropException refusal) when (refusal.Code == (int)Nak.WrongChecksum && attempt < Attempts)
            {
                // A block that was already on its way draws a NAK of its own.
                await channel.DrainAsync(session);
            }
        }
    }

    private async ValueTask SendAsync(TransferItem item)
    {
        var blocks = Transfers.Blocks(item.Data);
        acks = 0;
        await channel.SendAsync(session, item.Announcement, Effect.Destructive);
        for (var sent = 0; sent < blocks.Count; sent++)
        {
            if (channel.AcksEachBlock)
                await ExpectAsync(sent);
            await CountAcksAsync(int.MaxValue, TimeSpan.Zero);
            session.ReportProgress(stored + (sent * Transfers.BlockBytes), total);
            await channel.SendAsync(session, blocks[sent], Effect.Destructive);
        }

        // An ACK before the last block shows a terminal that acknowledges each, and then only the last one's counts.
        await ExpectAsync(acks > 0 ? blocks.Count : 1);

        // Of two blocks, the first one's ACK may have crossed the second on the wire.
        if (blocks.Count == 2)
            await CountAcksAsync(2, channel.QuietTime);
    }

    private async ValueTask ExpectAsync(int count)
    {
        await CountAcksAsync(count, channel.StepTime);
        if (acks < count)
            throw TransferChannel.Silent();
    }

    private async ValueTask CountAcksAsync(int enough, TimeSpan time)
    {
        while (acks < enough && await channel.NextAsync(session, time) is { } message)
            acks += message.Code == Esc.Ack ? 1 : throw TransferChannel.Broken("the terminal sent something else than an ACK");
    }
}
