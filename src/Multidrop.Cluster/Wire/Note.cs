using System.Diagnostics;

namespace Multidrop.Cluster;

/// <summary>What the two ends of a session say to each other through their <see cref="Pipe"/>.</summary>
internal abstract record Note
{
    private protected enum Kind : byte
    {
        Call = 1,
        Cancel = 2,
        Refresh = 3,
        Result = 4,
        Failure = 5,
        Progress = 6,
        Updates = 7,
        Overflow = 8,
    }

    public static Note Decode(byte[] bytes) => Binary.Decode<Note>(bytes, reader => (Kind)reader.ReadByte() switch
    {
        Kind.Call => new CallNote(
            reader.ReadInt64(), reader.ReadString(), reader.ReadInt64(), reader.ReadString(), reader.ReadBlock(),
            reader.ReadTime(), reader.ReadTime(), UpdateCodec.ReadTrace(reader)),
        Kind.Cancel => new CancelNote(reader.ReadInt64()),
        Kind.Refresh => new RefreshNote(reader.ReadList(reader.ReadString)),
        Kind.Result => new ResultNote(reader.ReadInt64(), reader.ReadBlock()),
        Kind.Failure => new FailureNote(reader.ReadInt64(), reader.ReadBoolean() ? reader.ReadError() : null),
        Kind.Progress => new ProgressNote(reader.ReadInt64(), new(reader.ReadInt64(), reader.ReadInt64())),
        Kind.Updates => UpdatesNote.Read(reader),
        Kind.Overflow => new OverflowNote(reader.ReadInt64()),
        _ => throw new InvalidDataException("A message is of an unknown kind."),
    });

    public byte[] Encode() => Binary.Encode(Write);

    protected abstract void Write(BinaryWriter writer);

    private protected static void Begin(BinaryWriter writer, Kind kind, long number)
    {
        writer.Write((byte)kind);
        writer.Write(number);
    }
}

/// <summary>Run an operation. The deadline is on the owner's clock, so no delay on the way can lengthen it.</summary>
internal sealed record CallNote(
    long Id, string Device, long Fingerprint, string Operation, byte[] Arguments, TimeSpan Deadline, TimeSpan Allowance,
    ActivityContext Trace) : Note
{
    protected override void Write(BinaryWriter writer)
    {
        Begin(writer, Kind.Call, Id);
        writer.Write(Device);
        writer.Write(Fingerprint);
        writer.Write(Operation);
        writer.WriteBlock(Arguments);
        writer.WriteTime(Deadline);
        writer.WriteTime(Allowance);
        UpdateCodec.WriteTrace(writer, Trace);
    }
}

internal sealed record CancelNote(long Id) : Note
{
    protected override void Write(BinaryWriter writer) => Begin(writer, Kind.Cancel, Id);
}

/// <summary>Send these devices' states and latest samples again.</summary>
internal sealed record RefreshNote(IReadOnlyList<string> Devices) : Note
{
    protected override void Write(BinaryWriter writer)
    {
        writer.Write((byte)Kind.Refresh);
        writer.WriteList(Devices, writer.Write);
    }
}

internal sealed record ResultNote(long Id, byte[] Result) : Note
{
    protected override void Write(BinaryWriter writer)
    {
        Begin(writer, Kind.Result, Id);
        writer.WriteBlock(Result);
    }
}

/// <summary>The call failed; with no error, it was cancelled before anything was written.</summary>
internal sealed record FailureNote(long Id, MultidropException? Error) : Note
{
    protected override void Write(BinaryWriter writer)
    {
        Begin(writer, Kind.Failure, Id);
        writer.Write(Error is not null);
        if (Error is not null)
            writer.WriteError(Error);
    }
}

internal sealed record ProgressNote(long Id, Progress Progress) : Note
{
    protected override void Write(BinaryWriter writer)
    {
        Begin(writer, Kind.Progress, Id);
        writer.Write(Progress.Done);
        writer.Write(Progress.Total);
    }
}

/// <summary>Updates in their order. Writing takes from them only until a segment is full.</summary>
internal sealed record UpdatesNote(IEnumerable<Update> Updates) : Note
{
    public static UpdatesNote Read(BinaryReader reader)
    {
        var (codec, updates) = (new UpdateCodec(), new List<Update>());
        while (reader.HasMore())
            updates.Add(codec.Read(reader));
        return new(updates);
    }

    protected override void Write(BinaryWriter writer)
    {
        writer.Write((byte)Kind.Updates);
        var codec = new UpdateCodec();
        foreach (var update in Updates)
        {
            codec.Write(writer, update);
            if (writer.BaseStream.Length >= Pipe.SegmentBytes)
                break;
        }
    }
}

/// <summary>At least so many updates were dropped. The latest of everything follows.</summary>
internal sealed record OverflowNote(long Missed) : Note
{
    protected override void Write(BinaryWriter writer) => Begin(writer, Kind.Overflow, Missed);
}
