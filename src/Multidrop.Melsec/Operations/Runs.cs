using System.Runtime.CompilerServices;
using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>Reads a run of one region, in as many requests as it takes.</summary>
internal abstract record ReadRun<TResult>(int Count) : Operation<MelsecProtocol, TResult>
{
    protected override bool IsExclusive => false;

    protected override void Check(MelsecProtocol device) => Head(device.Map).Holding(Count);

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    protected override async ValueTask<TResult> RunAsync(MelsecProtocol device, Session session)
    {
        var head = Head(device.Map);
        var (most, width) = (device.Limit(head.Region.Read, head.Region), head.Region.Unit.Width());
        if (Count <= most)
            return Result((await device.ReadAsync(session, head, Count)).Span);

        var data = new byte[Count * width];
        for (var done = 0; done < Count; done += most)
        {
            (await device.ReadAsync(session, head.After(done), Math.Min(most, Count - done))).CopyTo(data.AsMemory(done * width));
            session.ReportProgress(Math.Min(done + most, Count), Count);
        }

        return Result(data);
    }

    protected abstract Location Head(AddressMap map);

    protected abstract TResult Result(ReadOnlySpan<byte> data);
}

internal abstract record WordRead(int Count) : ReadRun<ushort[]>(Count)
{
    protected override ushort[] Result(ReadOnlySpan<byte> data) => Units.ToWords(data);
}

internal abstract record ByteRead(int Count) : ReadRun<byte[]>(Count)
{
    protected override byte[] Result(ReadOnlySpan<byte> data) => data.ToArray();
}

/// <summary>A write that may take several requests, and says how far it got if one of them fails.</summary>
internal abstract record SplitWrite : Operation<MelsecProtocol, Done>
{
    protected override void Check(MelsecProtocol device) => Plan(device);

    protected override async ValueTask<Done> RunAsync(MelsecProtocol device, Session session)
    {
        var parts = Plan(device);
        var (done, total) = (0, parts.Sum(part => part.Count));
        foreach (var part in parts)
        {
            try
            {
                await device.AskAsync(session, part);
            }
            catch (MultidropException failure) when (parts.Count > 1)
            {
                var first = part.Entries.IsEmpty ? part.Head : part.Entries.Span[0];
                var place = Region.Name(part.Command.Target, first, device.Map.Cpu);
                throw failure.WithDetail(
                    $"{done} of {total} {part.Command.Unit.Plural()} were written before the request at {place} failed.");
            }

            session.ReportProgress(done += part.Count, total);
        }

        return default;
    }

    /// <summary>Checks the arguments, and returns the requests in their order.</summary>
    protected abstract List<Instruction> Plan(MelsecProtocol device);
}

/// <summary>Writes a run of one region.</summary>
internal abstract record WriteRun : SplitWrite
{
    /// <summary>So many units make one number, and are never split between two requests.</summary>
    protected virtual int Grain => 1;

    protected override List<Instruction> Plan(MelsecProtocol device)
    {
        var (head, data) = (Head(device.Map), Encode());
        var width = head.Region.Unit.Width();
        head.Holding(data.Length / width);
        var most = device.Limit(head.Region.Write, head.Region) / Grain * Grain;
        return
        [
            .. data.Chunk(most * width).Select((part, i) => Instruction.Carrying(head.Region.Write, part) with
            {
                Head = head.After(i * most).Place,
            }),
        ];
    }

    protected abstract Location Head(AddressMap map);

    protected abstract byte[] Encode();
}

/// <summary>What the common operation <c>write</c> comes to. It is not in the catalogue, and never leaves this process.</summary>
[Operation("write", Effect.RepeatableWrite, "Writes a value to an address.")]
internal sealed record WriteVariable(Variable Variable, byte[] Data) : WriteRun
{
    protected override int Grain => Variable.Grain;

    protected override Location Head(AddressMap map) => Variable.Head;

    protected override byte[] Encode() => Data;
}
