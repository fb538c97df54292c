using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>Moves all of a CPU's parameters, programs and comments.</summary>
internal sealed class CpuTransfer(MelsecProtocol device, Session session)
{
    private long done;
    private long total;

    /// <summary>Reads everything twice, since the CPU's program can be changed while it is being read.</summary>
    public async ValueTask<CpuBackup> ReadAsync()
    {
        var typeCode = await ReadTypeCodeAsync();
        var models = device.Map.Cpu is { } named ? [named] : CpuModel.All.Where(model => model.TypeCode == typeCode).ToList();
        var offered = BackupPart.All.Where(part => models.Exists(model => model.Has(part.Target))).ToList();
        if (!offered.Contains(BackupPart.MainProgram))
            throw MultidropException.Invalid($"The module cannot read the program of this CPU ({CpuModel.NamesOf(typeCode)}).");

        total = 2 * offered.Sum(part => part.Most * part.Width);
        List<(BackupPart Part, byte[] Data)> parts = [];
        foreach (var part in offered)
        {
            var end = done + (part.Most * part.Width);
            var isOrphan = part is { Target: Target.SubProgram, First: > 0 }
                && !parts.Exists(one => one.Part == BackupPart.SubProgram);
            if (!isOrphan && await ReadToEndAsync(part) is { Length: > 0 } data)
                parts.Add((part, data));
            Advance(end - done);
        }

        var backup = new CpuBackup(typeCode, device.Map.Cpu?.Name, parts);
        Advance(total - backup.Bytes - done);
        return await FindDifferenceAsync(backup) is { } place
            ? throw new MultidropException(
                ErrorKind.BadFrame, $"Two readings of the CPU differ in {place}. Try again while nobody changes its program.")
            : backup;
    }

    public async ValueTask WriteAsync(CpuBackup backup)
    {
        await RequireTypeAsync(backup);
        total = 2 * backup.Bytes;
        string? difference;
        try
        {
            foreach (var (part, data) in backup.Parts)
                await WritePartAsync(part, data);
            difference = await FindDifferenceAsync(backup);
        }
        catch (MultidropException failure) when (done > 0)
        {
            throw failure.WithDetail(
                $"{Math.Min(done, backup.Bytes)} of {backup.Bytes} bytes were written. " +
                "Do not run the CPU until a restore has succeeded.");
        }

        if (difference is not null)
        {
            throw new MultidropException(
                ErrorKind.OutcomeUnknown,
                $"The CPU took the backup, but reads back differently in {difference}. Do not run it. " +
                "Check its memory's write protection, and load it with the programming tool.");
        }
    }

    private async ValueTask<int> ReadTypeCodeAsync()
    {
        session.Stage = "identify";
        var typeCode = (await device.AskAsync(session, new(Commands.ReadCpuType))).Span[0];
        return device.Map.Cpu is { } named && named.TypeCode != typeCode
            ? throw MultidropException.Invalid(
                $"The setting cpu is {named.Name}, but the CPU is {CpuModel.NamesOf(typeCode)}. Correct it.")
            : typeCode;
    }

    private async ValueTask RequireTypeAsync(CpuBackup backup)
    {
        var typeCode = await ReadTypeCodeAsync();
        var named = device.Map.Cpu?.Name;
        if (typeCode != backup.TypeCode || (named is not null && backup.Cpu is not null && named != backup.Cpu))
        {
            throw MultidropException.Invalid(
                $"The backup is of {backup.Cpu ?? CpuModel.NamesOf(backup.TypeCode)}, but this CPU is " +
                $"{named ?? CpuModel.NamesOf(typeCode)}. Nothing was written. Convert the program with the programming tool.");
        }

        // A QnA has the type code of an AnA. It would take the parameters, and then refuse the program.
        try
        {
            await device.ReadAsync(session, BackupPart.MainProgram.Region.At(0), 1);
        }
        catch (MultidropException refusal) when (refusal.Kind == ErrorKind.Refused)
        {
            throw refusal.WithDetail("The CPU's program cannot be reached, as on a QnA. Nothing was written.");
        }
    }

    /// <summary>
    /// A memory's size is in the parameters, whose layout is not published. So it is read up to the CPU's refusal, in ever
    /// shorter requests.
    /// </summary>
    private async ValueTask<byte[]> ReadToEndAsync(BackupPart part)
    {
        session.Stage = part.Name;
        List<byte> data = [];
        var most = device.Limit(part.Region.Read, part.Region);
        var at = 0;
        while (Math.Min(most, part.Most - at) is var count and > 0)
        {
            try
            {
                data.AddRange((await device.ReadAsync(session, part.Region.At(at), count)).Span);
                at += count;
                Advance(count * part.Width);
            }
            catch (MultidropException refusal) when (MayEndAt(part, at, count) && EndCodes.IsAboutAddresses(refusal.Code))
            {
                most = count / 2;
            }
        }

        return [.. data];
    }

    /// <summary>Parameters and set values have a fixed size, and every CPU has a main program.</summary>
    private static bool MayEndAt(BackupPart part, int at, int count) =>
        part != BackupPart.Parameters && part.First == 0 && !(part == BackupPart.MainProgram && at == 0 && count == 1);

    private async ValueTask WritePartAsync(BackupPart part, byte[] data)
    {
        session.Stage = part.Name;
        var most = device.Limit(part.Region.Write, part.Region);
        foreach (var (index, piece) in data.Chunk(most * part.Width).Index())
        {
            await device.AskAsync(
                session, Instruction.Carrying(part.Region.Write, piece) with { Head = part.Region.At(index * most).Place });
            Advance(piece.Length);
        }

        // Until then the CPU lays out its memory by the old parameters.
        if (part == BackupPart.Parameters)
            await device.AskAsync(session, new(Commands.AnalyseParameters));
    }

    /// <summary>The first place where the CPU differs from the backup; null if there is none.</summary>
    private async ValueTask<string?> FindDifferenceAsync(CpuBackup backup)
    {
        session.Stage = "compare";
        foreach (var (part, data) in backup.Parts)
        {
            var most = device.Limit(part.Region.Read, part.Region);
            foreach (var (index, piece) in data.Chunk(most * part.Width).Index())
            {
                var head = part.Region.At(index * most);
                var found = await device.ReadAsync(session, head, piece.Length / part.Width);
                if (found.Span.CommonPrefixLength(piece) is var same && same < piece.Length)
                    return $"{part.Name} at {head.After(same / part.Width)}";
                Advance(piece.Length);
            }
        }

        return null;
    }

    private void Advance(long bytes)
    {
        done += bytes;
        session.ReportProgress(done, total);
    }
}
