using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.GrafSyteco;

/// <summary>A transfer in the panel's upload state, which only the closing telegram ends, by a restart.</summary>
internal abstract record MemoryTransfer<TResult> : Operation<TelegramProtocol, TResult>
{
    protected abstract Telegram Opening(TelegramProtocol device);

    protected abstract ValueTask<TResult> TransferAsync(TelegramProtocol device, Session session);

    protected override void Check(TelegramProtocol device) => Opening(device);

    protected override TimeSpan ExtraTime(TelegramProtocol device) => device.Setup.Get(TelegramSettings.RestartTime);

    protected override async ValueTask<TResult> RunAsync(TelegramProtocol device, Session session)
    {
        var isOpen = false;
        TResult result;
        try
        {
            session.Stage = "open";
            await device.AskAsync(session, Opening(device), Effect.Destructive);
            (isOpen, session.Stage) = (true, "transfer");
            result = await TransferAsync(device, session);
        }
        catch (Exception failure) when (isOpen || failure is MultidropException { Kind: ErrorKind.OutcomeUnknown })
        {
            try
            {
                await CloseAsync(device, session);
            }
            catch (MultidropException closing) when (failure is MultidropException first)
            {
                throw first.WithDetail($"The panel may still be in its upload state. {closing.Reason}");
            }

            throw;
        }

        await CloseAsync(device, session);
        return result;
    }

    private static ValueTask CloseAsync(TelegramProtocol device, Session session)
    {
        session.BeginCleanup();
        (session.Stage, device.OwesClosing) = ("close", true);
        return device.RestartAsync(session, MemoryTelegrams.Closing);
    }
}

[Operation("write-memory", Effect.Destructive,
    "Writes the panel's project memory, and restarts it. A wrong address can ruin the project.")]
internal sealed record WriteMemory(int Bank, int Address, byte[] Data) : MemoryTransfer<Done>
{
    protected override Telegram Opening(TelegramProtocol device) =>
        MemoryTelegrams.Opening(Code.RequestMemoryWrite, Bank, Address, Data.Length);

    protected override async ValueTask<Done> TransferAsync(TelegramProtocol device, Session session)
    {
        var (number, done) = (0, 0);
        try
        {
            foreach (var block in Data.Chunk(MemoryTelegrams.BlockLength))
            {
                await device.AskAsync(session, MemoryTelegrams.Block(Code.WriteMemory, ++number, block), Effect.Destructive);
                session.ReportProgress(done += block.Length, Data.Length);
            }

            return default;
        }
        catch (MultidropException failure)
        {
            throw failure.WithDetail(Invariant($"{done} of {Data.Length} bytes had been acknowledged."));
        }
    }
}

[Operation("read-memory", Effect.Destructive, "Reads the panel's project memory. Even that ends with a restart.")]
internal sealed record ReadMemory(int Bank, int Address, int Count) : MemoryTransfer<byte[]>
{
    protected override Telegram Opening(TelegramProtocol device) =>
        MemoryTelegrams.Opening(Code.RequestMemoryRead, Bank, Address, Count, device.Setup.Get(TelegramSettings.ReadGuard));

    protected override async ValueTask<byte[]> TransferAsync(TelegramProtocol device, Session session)
    {
        // Blocks that came before the acknowledgement belong to an earlier read.
        var download = device.Download = new(Count);
        try
        {
            for (var done = 0; done < Count; session.ReportProgress(done = download.Done, Count))
            {
                if (!await session.WaitUntilAsync(() => download.Done > done || download.Failure is not null, device.BlockTimeout))
                    throw new MultidropException(ErrorKind.Timeout, Invariant($"The panel stopped after {done} of {Count} bytes."));
                if (download.Failure is { } failure)
                    throw failure;
            }

            return download.Bytes;
        }
        finally
        {
            device.Download = null;
        }
    }
}

[Operation("backup", Effect.Destructive, "Saves a range of the project memory to a file, byte for byte. The panel restarts.")]
internal sealed record Backup(string File, int Bank, int Address, int Count) : Procedure<GrafSytecoClient, PanelBackup>
{
    protected override Task<PanelBackup> RunAsync(
        GrafSytecoClient client, IProgress<Progress>? progress, CancellationToken cancellationToken) =>
        client.BackupAsync(File, Bank, Address, Count, progress, cancellationToken);
}

[Operation("restore", Effect.Destructive, "Writes a file's bytes into the project memory. The panel restarts.")]
internal sealed record Restore(string File, int Bank, int Address) : Procedure<GrafSytecoClient, PanelBackup>
{
    protected override Task<PanelBackup> RunAsync(
        GrafSytecoClient client, IProgress<Progress>? progress, CancellationToken cancellationToken) =>
        client.RestoreAsync(File, Bank, Address, progress, cancellationToken);
}

[Operation("restart", Effect.Destructive, "Restarts the panel, as if its power had been cut.")]
internal sealed record Restart : Operation<TelegramProtocol, Done>
{
    protected override TimeSpan ExtraTime(TelegramProtocol device) => device.Setup.Get(TelegramSettings.RestartTime);

    protected override async ValueTask<Done> RunAsync(TelegramProtocol device, Session session)
    {
        await device.RestartAsync(session, new(Code.Reset));
        return default;
    }
}
