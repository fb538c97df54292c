using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>An online transfer, for which the terminal leaves RUN.</summary>
internal abstract record TransferOperation<TResult> : Operation<TerminalProtocol, TResult>
{
    // Each block starts the deadline anew.
    protected sealed override TimeSpan ExtraTime(TerminalProtocol device) => 3 * Own(device).Transfer.StepTime;

    protected sealed override ValueTask<TResult> RunAsync(TerminalProtocol device, Session session) =>
        RunAsync(Own(device), session);

    protected abstract ValueTask<TResult> RunAsync(EscProtocol device, Session session);

    protected static void Require(TerminalDataKind kind) => Values.Require("kind", (int)kind, 0, (int)TerminalDataKind.Marks);

    protected static void Require(byte[] data) => Values.Require("The length of data", data.Length, 1, Transfers.LargestItem);

    private static EscProtocol Own(TerminalProtocol device) => device as EscProtocol
        ?? throw MultidropException.Invalid("Only the RS-232C and RS-422 interfaces (the driver omron-nt) have online transfer.");
}

[Operation("upload-screen", Effect.Read, "A screen's stored bytes; none if there is no such screen.")]
internal sealed record UploadScreen(int Screen) : TransferOperation<byte[]>
{
    protected override void Check(TerminalProtocol device) => Values.Require("screen", Screen, 1, device.Model.Screens);

    protected override ValueTask<byte[]> RunAsync(EscProtocol device, Session session) =>
        Upload.RunAsync(device, session, upload => upload.ScreenAsync(Screen));
}

[Operation("upload-screens", Effect.Read, "Every stored screen.")]
internal sealed record UploadScreens : TransferOperation<IReadOnlyList<StoredScreen>>
{
    protected override ValueTask<IReadOnlyList<StoredScreen>> RunAsync(EscProtocol device, Session session) =>
        Upload.RunAsync(device, session, upload => upload.ScreensAsync());
}

[Operation("upload-data", Effect.Read, "The stored bytes of the system memory, the tables or the marks.")]
internal sealed record UploadData(TerminalDataKind Kind) : TransferOperation<byte[]>
{
    protected override void Check(TerminalProtocol device) => Require(Kind);

    protected override ValueTask<byte[]> RunAsync(EscProtocol device, Session session) =>
        Upload.RunAsync(device, session, upload => upload.DataAsync(Kind));
}

[Operation("read-history", Effect.Read, "The display history, by time or by frequency.")]
internal sealed record ReadHistory(ScreenHistoryOrder Order = ScreenHistoryOrder.Time)
    : TransferOperation<IReadOnlyList<ScreenHistoryRecord>>
{
    protected override void Check(TerminalProtocol device) =>
        Values.Require("order", (int)Order, 0, (int)ScreenHistoryOrder.Frequency);

    protected override ValueTask<IReadOnlyList<ScreenHistoryRecord>> RunAsync(EscProtocol device, Session session) =>
        Upload.RunAsync(device, session, upload => upload.HistoryAsync(Order));
}

[Operation("upload-backup", Effect.Read, "Screens, system memory, tables and marks, as the bytes of a backup file.")]
internal sealed record UploadBackup : TransferOperation<byte[]>
{
    protected override ValueTask<byte[]> RunAsync(EscProtocol device, Session session) =>
        Upload.RunAsync(device, session, async upload => new Backup(device.Model, await upload.EverythingAsync()).Encode());
}

[Operation("download-screen", Effect.Destructive, "Replaces a stored screen.")]
internal sealed record DownloadScreen(int Screen, byte[] Data) : TransferOperation<Done>
{
    protected override void Check(TerminalProtocol device)
    {
        Values.Require("screen", Screen, 1, device.Model.Screens);
        Require(Data);
    }

    protected override ValueTask<Done> RunAsync(EscProtocol device, Session session) =>
        Download.RunAsync(device, session, [new(IsScreen: true, Screen, Data)]);
}

[Operation("download-data", Effect.Destructive, "Replaces the system memory, the tables or the marks.")]
internal sealed record DownloadData(TerminalDataKind Kind, byte[] Data) : TransferOperation<Done>
{
    protected override void Check(TerminalProtocol device)
    {
        Require(Kind);
        Require(Data);
    }

    protected override ValueTask<Done> RunAsync(EscProtocol device, Session session) =>
        Download.RunAsync(device, session, [new(IsScreen: false, (int)Kind, Data)]);
}

[Operation("download-backup", Effect.Destructive, "Stores everything in the bytes of a backup file.")]
internal sealed record DownloadBackup(byte[] Content) : TransferOperation<Done>
{
    protected override void Check(TerminalProtocol device)
    {
        if (Decode().Model is var model && model != device.Model)
            throw MultidropException.Invalid($"The backup is of an {model.Name}, but the setting model is {device.Model.Name}.");
    }

    protected override ValueTask<Done> RunAsync(EscProtocol device, Session session) =>
        Download.RunAsync(device, session, Decode().Items);

    private Backup Decode() => Backup.Decode(Content, "The content");
}

[Operation("backup", Effect.Read, "Saves screens, system memory, tables and marks to a file.")]
internal sealed record BackupToFile(string File) : Procedure<OmronNtClient, TerminalBackup>
{
    protected override Task<TerminalBackup> RunAsync(
        OmronNtClient client, IProgress<Progress>? progress, CancellationToken cancellationToken) =>
        client.BackupAsync(File, progress, cancellationToken);
}

[Operation("restore", Effect.Destructive, "Checks a backup file, then stores all of it in the terminal.")]
internal sealed record RestoreFromFile(string File) : Procedure<OmronNtClient, TerminalBackup>
{
    protected override Task<TerminalBackup> RunAsync(
        OmronNtClient client, IProgress<Progress>? progress, CancellationToken cancellationToken) =>
        client.RestoreAsync(File, progress, cancellationToken);
}
