using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;

namespace Multidrop.Cluster;

/// <summary>
/// Writes each message field by field. A manifest is a fixed word with the format's version, never a type's name.
/// </summary>
internal sealed class NodeSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    /// <summary>
    /// Raise it with any change to this file, to the notes or to their codecs. Nodes of two versions refuse each other.
    /// </summary>
    public const string Version = "1";

    public override int Identifier => 48_501;

    public static string ManifestOf(object message) => message switch
    {
        Claim => "claim/" + Version,
        Grant => "grant/" + Version,
        Report => "report/" + Version,
        Assignment => "assignment/" + Version,
        Segment => "segment/" + Version,
        Hangup => "hangup/" + Version,
        _ => throw new SerializationException($"{message.GetType().Name} is not a message between nodes."),
    };

    public static byte[] Encode(NodeMessage message) => Binary.Encode(writer =>
    {
        writer.Write(message.From);
        switch (message)
        {
            case Claim claim:
                writer.Write(claim.Run);
                writer.Write(claim.Plant);
                writer.WriteTime(claim.Stamp);
                writer.WriteList(claim.Keys, writer.Write);
                break;
            case Grant grant:
                writer.Write(grant.Run);
                writer.Write(grant.Plant);
                writer.WriteTime(grant.Stamp);
                writer.Write(grant.IsReady);
                writer.Write(grant.IsMember);
                writer.WriteList(grant.Keys, writer.Write);
                break;
            case Report report:
                writer.WriteTime(report.Stamp);
                writer.WriteList(report.Able, writer.Write);
                writer.WriteList(report.Held, writer.Write);
                break;
            case Assignment assignment:
                writer.WriteTime(assignment.Stamp);
                writer.WriteList(assignment.Keys, writer.Write);
                break;
            case SessionMessage session:
                Write(writer, session);
                break;
        }
    });

    /// <summary>The message, or <see cref="Unreadable"/>.</summary>
    public static object Decode(byte[] bytes, string manifest)
    {
        if (manifest.Split('/') is not [var kind, Version])
            return new Unreadable($"It speaks another version of the protocol than {Version}. Run one release on all nodes.");
        try
        {
            return Binary.Decode(bytes, reader => Read(reader, kind, reader.ReadString()));
        }
        catch (InvalidDataException cause)
        {
            return new Unreadable($"It sent a message that cannot be read. {cause.Message}");
        }
    }

    public override string Manifest(object o) => ManifestOf(o);

    public override byte[] ToBinary(object obj) => Encode((NodeMessage)obj);

    public override object FromBinary(byte[] bytes, string manifest) => Decode(bytes, manifest);

    private static void Write(BinaryWriter writer, SessionMessage message)
    {
        writer.Write(message.Session);
        writer.Write(message.IsFromClient);
        if (message is not Segment segment)
            return;
        writer.Write(segment.Offset);
        writer.Write(segment.Acknowledged);
        writer.WriteTime(segment.Stamp);
        writer.WriteOptional(segment.Echo?.Ticks);
        writer.WriteBlock(segment.Bytes);
    }

    private static NodeMessage Read(BinaryReader reader, string kind, string from)
    {
        long[] Keys() => reader.ReadList(reader.ReadInt64);

        return kind switch
        {
            "claim" => new Claim(from, reader.ReadInt64(), reader.ReadInt64(), reader.ReadTime(), Keys()),
            "grant" => new Grant(
                from, reader.ReadInt64(), reader.ReadInt64(), reader.ReadTime(), reader.ReadBoolean(), reader.ReadBoolean(),
                Keys()),
            "report" => new Report(from, reader.ReadTime(), Keys(), Keys()),
            "assignment" => new Assignment(from, reader.ReadTime(), Keys()),
            "segment" => new Segment(
                from, reader.ReadInt64(), reader.ReadBoolean(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadTime(),
                reader.ReadOptionalNumber() is { } echo ? new TimeSpan(echo) : null, reader.ReadBlock()),
            "hangup" => new Hangup(from, reader.ReadInt64(), reader.ReadBoolean()),
            _ => throw new InvalidDataException("Its kind is unknown."),
        };
    }
}
