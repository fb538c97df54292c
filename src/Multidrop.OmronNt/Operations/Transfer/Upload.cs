using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>Fetches from a terminal in transfer mode. The host has no NAK, so after a bad block it begins again.</summary>
internal sealed class Upload(EscProtocol device, Session session)
{
    private const int Attempts = 3;

    private readonly TransferChannel channel = device.Transfer;
    private (long Done, long Total) progress = (0, 1);

    public static ValueTask<T> RunAsync<T>(EscProtocol device, Session session, Func<Upload, ValueTask<T>> work) =>
        device.Transfer.RunAsync(session, async () =>
        {
            var upload = new Upload(device, session);
            var result = await work(upload);
            session.ReportProgress(upload.progress.Total, upload.progress.Total);
            return result;
        });

    public ValueTask<byte[]> ScreenAsync(int screen) => PersistAsync(async () =>
    {
        await channel.SendAsync(session, new(Esc.RequestScreen, screen));
        return await NextScreenAsync(isAlone: true) switch
        {
            null => [],
            { } stored when stored.Screen == screen => stored.Data,
            _ => throw TransferChannel.Broken("another screen came than was asked for"),
        };
    });

    public ValueTask<IReadOnlyList<StoredScreen>> ScreensAsync() => PersistAsync<IReadOnlyList<StoredScreen>>(async () =>
    {
        Dictionary<int, StoredScreen> screens = [];
        progress.Total = Math.Max(progress.Total, device.Model.Screens);
        await channel.SendAsync(session, new(Esc.RequestScreen, 0));
        while (await NextScreenAsync(isAlone: false) is { } stored)
        {
            if (!screens.TryAdd(stored.Screen, stored))
                throw TransferChannel.Broken("a screen came twice");
            progress.Done = Math.Max(progress.Done, stored.Screen);
        }

        return [.. screens.Values];
    });

    public ValueTask<byte[]> DataAsync(TerminalDataKind kind) => TwiceAsync(async () =>
    {
        if (!await RequestAsync((int)kind))
            return [];

        // No length is announced: a short block ends the item, or else a quiet line.
        List<byte> data = [.. await BlockAsync()];
        for (var isFull = data.Count == Transfers.BlockBytes; isFull;)
        {
            await AcknowledgeAsync(channel.AcksEachBlock);
            if (await NextAsync(channel.QuietTime) is not { } next)
            {
                await AcknowledgeAsync(!channel.AcksEachBlock);
                return data.ToArray();
            }

            data.AddRange(DataOf(next));
            isFull = next.Data.Length == Transfers.BlockBytes;
            if (data.Count > Transfers.LargestItem)
                throw TransferChannel.Broken("more than 65,535 bytes came");
        }

        await AcknowledgeAsync(true);
        return [.. data];
    });

    public async ValueTask<IReadOnlyList<ScreenHistoryRecord>> HistoryAsync(
        ScreenHistoryOrder order) => await TwiceAsync(async () =>
    {
        List<ScreenHistoryRecord> records = [];
        var isListed = await RequestAsync(Transfers.KindOf(order));
        while (isListed && await NextAsync(channel.StepTime) is var next and not { Code: Esc.EndTransfer })
        {
            records.Add(
                Transfers.ReadRecord(DataOf(next), device.Text) ?? throw TransferChannel.Broken("a record has the wrong length"));
            if (records.Count > TransferChannel.MostFrames)
                throw TransferChannel.Broken("the history does not end");
        }

        return records.ToArray();
    });

    /// <summary>Progress counts screen numbers and then the kinds of data, since no size is known beforehand.</summary>
    public async ValueTask<IReadOnlyList<TransferItem>> EverythingAsync()
    {
        var kinds = Enum.GetValues<TerminalDataKind>();
        progress.Total = device.Model.Screens + kinds.Length;
        var screens = await ScreensAsync();
        List<TransferItem> items = [];
        foreach (var kind in kinds)
        {
            progress.Done = device.Model.Screens + (int)kind;
            if (await DataAsync(kind) is { Length: > 0 } data)
                items.Add(new(IsScreen: false, (int)kind, data));
        }

        return [.. items, .. screens.Select(screen => new TransferItem(IsScreen: true, screen.Screen, screen.Data))];
    }

    private static byte[] DataOf(EscMessage? message) =>
        message is { Code: Esc.Block } ? message.Data : throw TransferChannel.Broken("a block is missing or damaged");

    private async ValueTask<T> PersistAsync<T>(Func<ValueTask<T>> fetch)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await fetch();
            }
            catch (MultidropException failure) when (failure.Kind == ErrorKind.BadFrame && attempt < Attempts)
            {
                session.ReportProgress(progress.Done, progress.Total);
                await channel.RestartAsync(session);
            }
        }
    }

    /// <summary>
    /// Blocks have no numbers. Where no length is announced either, only a second reading shows that one was lost.
    /// </summary>
    private ValueTask<T[]> TwiceAsync<T>(Func<ValueTask<T[]>> fetch) => PersistAsync(async () =>
    {
        var first = await fetch();
        var second = device.Setup.Get(OmronNtSettings.VerifyUploads) ? await fetch() : first;
        return first.SequenceEqual(second) ? first : throw TransferChannel.Broken("two readings of the same data differ");
    });

    /// <summary>False if the terminal has none of that kind.</summary>
    private async ValueTask<bool> RequestAsync(int kind)
    {
        await channel.SendAsync(session, new(Esc.RequestData, kind));
        return await AnnouncementAsync(Esc.DataFollows) is { } announced
            && (announced[0] == kind ? true : throw TransferChannel.Broken("other data came than was asked for"));
    }

    private async ValueTask<StoredScreen?> NextScreenAsync(bool isAlone)
    {
        if (await AnnouncementAsync(Esc.ScreenFollows) is not { } announced)
            return null;
        var (data, length) = (new List<byte>(), announced[1]);
        while (data.Count < length)
        {
            progress = isAlone ? (data.Count, length) : progress;
            data.AddRange(await BlockAsync());
            if (data.Count > length + (length % 2))
                throw TransferChannel.Broken("a screen is longer than announced");
            await AcknowledgeAsync(channel.AcksEachBlock || data.Count >= length);
        }

        return new(announced[0], [.. data.Take(length)]);
    }

    /// <summary>Null at the end of the list.</summary>
    private async ValueTask<EscMessage?> AnnouncementAsync(Esc code) => await NextAsync(channel.StepTime) switch
    {
        null => throw TransferChannel.Silent(),
        { Code: Esc.EndTransfer } => null,
        { } message => message.Code == code ? message : throw TransferChannel.Broken("an announcement is missing or damaged"),
    };

    private async ValueTask<byte[]> BlockAsync() => DataOf(await NextAsync(channel.StepTime));

    private ValueTask<EscMessage?> NextAsync(TimeSpan time)
    {
        session.ReportProgress(progress.Done, progress.Total);
        return channel.NextAsync(session, time);
    }

    private ValueTask AcknowledgeAsync(bool isDue) => isDue ? channel.SendAsync(session, new(Esc.Ack)) : default;
}
