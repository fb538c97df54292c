using Multidrop.Drivers;

namespace Multidrop.Melsec;

[Operation("backup", Effect.Read, "Writes the CPU's parameters, programs and comments to a file (layouts assumed).")]
internal sealed record Backup(string File) : Procedure<MelsecClient, MelsecBackup>
{
    protected override Task<MelsecBackup> RunAsync(
        MelsecClient client, IProgress<Progress>? progress, CancellationToken cancellationToken) =>
        client.BackupAsync(File, progress, cancellationToken);
}

[Operation("restore", Effect.Destructive, "Loads a backup into a stopped CPU of its type, and compares (layouts assumed).")]
internal sealed record Restore(string File) : Procedure<MelsecClient, MelsecBackup>
{
    protected override Task<MelsecBackup> RunAsync(
        MelsecClient client, IProgress<Progress>? progress, CancellationToken cancellationToken) =>
        client.RestoreAsync(File, progress, cancellationToken);
}

[Operation("read-backup", Effect.Read, "As backup, but returns the file's content.")]
internal sealed record ReadBackup : Operation<MelsecProtocol, byte[]>
{
    protected override void Check(MelsecProtocol device) => device.Map.Memory(Target.MainProgram, 0);

    protected override async ValueTask<byte[]> RunAsync(MelsecProtocol device, Session session) =>
        (await new CpuTransfer(device, session).ReadAsync()).Encode();
}

[Operation("write-backup", Effect.Destructive, "As restore, but takes the file's content.")]
internal sealed record WriteBackup(byte[] Content) : Operation<MelsecProtocol, Done>
{
    protected override void Check(MelsecProtocol device)
    {
        foreach (var (part, _) in Decode().Parts)
            device.Map.Memory(part.Target, 0);
    }

    protected override async ValueTask<Done> RunAsync(MelsecProtocol device, Session session)
    {
        await new CpuTransfer(device, session).WriteAsync(Decode());
        return default;
    }

    private CpuBackup Decode() => CpuBackup.Decode(Content, "content");
}
