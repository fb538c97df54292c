namespace Multidrop.Cluster;

/// <summary>A failure with its place and its bytes. Of the causes behind it, only one of our own kind travels.</summary>
internal static class ErrorCodec
{
    public static void WriteError(this BinaryWriter writer, MultidropException error)
    {
        writer.Write(error.InnerException is MultidropException);
        if (error.InnerException is MultidropException cause)
            Write(writer, cause);
        Write(writer, error);
    }

    public static MultidropException ReadError(this BinaryReader reader) =>
        Read(reader, reader.ReadBoolean() ? Read(reader, null) : null);

    private static void Write(BinaryWriter writer, MultidropException error)
    {
        writer.WriteChoice(error.Kind);
        writer.Write(error.Reason);
        writer.WriteOptional(error.Code);
        writer.WriteOptional(error.Link);
        writer.WriteOptional(error.Device);
        writer.WriteOptional(error.Station);
        writer.WriteBlock(error.Sent.Span);
        writer.WriteBlock(error.Received.Span);
    }

    private static MultidropException Read(BinaryReader reader, MultidropException? cause) =>
        new(reader.ReadChoice<ErrorKind>(), reader.ReadString(), cause)
        {
            Code = (int?)reader.ReadOptionalNumber(),
            Link = reader.ReadOptionalString(),
            Device = reader.ReadOptionalString(),
            Station = (int?)reader.ReadOptionalNumber(),
            Sent = reader.ReadBlock(),
            Received = reader.ReadBlock(),
        };
}
