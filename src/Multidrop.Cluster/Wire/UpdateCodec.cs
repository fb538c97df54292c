using System.Diagnostics;

namespace Multidrop.Cluster;

/// <summary>
/// The devices that a node has, each with its fingerprint. It travels among their updates, so it keeps its place in their
/// order.
/// </summary>
internal sealed record Roster(IReadOnlyDictionary<string, long> Devices) : Update(default, "");

/// <summary>
/// Writes or reads one run of updates. Neighbours often share their device and their error, and those are then not repeated,
/// so a codec serves for one run only.
/// </summary>
internal sealed class UpdateCodec
{
    private string device = "";
    private MultidropException? error;

    private enum Kind : byte
    {
        Sample = 1,
        Event = 2,
        Status = 3,
        Roster = 4,
    }

    private enum Failure : byte
    {
        None = 0,
        Same = 1,
        New = 2,
    }

    public static void WriteTrace(BinaryWriter writer, ActivityContext trace)
    {
        writer.WriteOptional(trace == default ? null : $"00-{trace.TraceId}-{trace.SpanId}-{(byte)trace.TraceFlags:x2}");
        writer.WriteOptional(trace.TraceState);
    }

    public static ActivityContext ReadTrace(BinaryReader reader) =>
        ActivityContext.TryParse(reader.ReadOptionalString(), reader.ReadOptionalString(), isRemote: true, out var trace)
            ? trace : default;

    public void Write(BinaryWriter writer, Update update)
    {
        writer.Write(update.Time.UtcTicks);
        writer.WriteOptional(update.Device == device ? null : device = update.Device);
        switch (update)
        {
            case Sample sample:
                writer.Write((byte)Kind.Sample);
                writer.Write(sample.Tag);
                writer.WriteValue(sample.Value);
                writer.WriteOptional(sample.Unit);
                WriteError(writer, sample.Error);
                break;
            case DeviceEvent happening:
                writer.Write((byte)Kind.Event);
                writer.Write(happening.Name);
                writer.WriteList(happening.Fields, field =>
                {
                    writer.Write(field.Key);
                    writer.WriteValue(field.Value);
                });
                WriteTrace(writer, happening.Trace);
                break;
            case DeviceStatus status:
                writer.Write((byte)Kind.Status);
                writer.Write(status.Link);
                writer.WriteChoice(status.State);
                WriteError(writer, status.Error);
                break;
            case Roster roster:
                writer.Write((byte)Kind.Roster);
                writer.WriteList(roster.Devices, entry =>
                {
                    writer.Write(entry.Key);
                    writer.Write(entry.Value);
                });
                break;
        }
    }

    public Update Read(BinaryReader reader)
    {
        var time = new DateTimeOffset(reader.ReadInt64(), TimeSpan.Zero);
        device = reader.ReadOptionalString() ?? device;
        return (Kind)reader.ReadByte() switch
        {
            Kind.Sample => new Sample(time, device, reader.ReadString(), reader.ReadValue())
            {
                Unit = reader.ReadOptionalString(),
                Error = ReadError(reader),
            },
            Kind.Event => new DeviceEvent(
                time, device, reader.ReadString(), reader.ReadList(() => (reader.ReadString(), reader.ReadValue())).ToDictionary())
            {
                Trace = ReadTrace(reader),
            },
            Kind.Status => new DeviceStatus(time, reader.ReadString(), device, reader.ReadChoice<DeviceState>())
            {
                Error = ReadError(reader),
            },
            Kind.Roster => new Roster(reader.ReadList(() => (reader.ReadString(), reader.ReadInt64())).ToDictionary()),
            _ => throw new InvalidDataException("An update is of an unknown kind."),
        };
    }

    private void WriteError(BinaryWriter writer, MultidropException? next)
    {
        var failure = next is null ? Failure.None : next == error ? Failure.Same : Failure.New;
        writer.Write((byte)failure);
        if (next is not null && failure == Failure.New)
            writer.WriteError(error = next);
    }

    private MultidropException? ReadError(BinaryReader reader) => (Failure)reader.ReadByte() switch
    {
        Failure.None => null,
        Failure.Same when error is not null => error,
        Failure.New => error = reader.ReadError(),
        _ => throw new InvalidDataException("An update's error is missing."),
    };
}
