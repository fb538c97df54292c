namespace Multidrop.Cluster;

/// <summary>
/// The smallest parts of the wire format. A count is checked against the bytes that are left before anything is allocated.
/// </summary>
internal static class Binary
{
    public static byte[] Encode(Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        write(writer);
        return bytes.ToArray();
    }

    /// <summary>
    /// Throws <see cref="InvalidDataException"/>, and nothing else, for bytes that are not what they should be.
    /// </summary>
    public static T Decode<T>(byte[] bytes, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        try
        {
            var value = read(reader);
            return reader.HasMore() ? throw new InvalidDataException("There are bytes after the end.") : value;
        }
        catch (Exception cause) when (cause is IOException or FormatException or ArgumentException or System.Text.Json.JsonException)
        {
            throw new InvalidDataException(cause.Message, cause);
        }
    }

    public static bool HasMore(this BinaryReader reader) => reader.BaseStream.Position < reader.BaseStream.Length;

    public static void WriteTime(this BinaryWriter writer, TimeSpan time) => writer.Write(time.Ticks);

    public static TimeSpan ReadTime(this BinaryReader reader) => new(reader.ReadInt64());

    public static void WriteBlock(this BinaryWriter writer, ReadOnlySpan<byte> bytes)
    {
        writer.Write7BitEncodedInt(bytes.Length);
        writer.Write(bytes);
    }

    public static byte[] ReadBlock(this BinaryReader reader) => reader.ReadBytes(reader.ReadCount());

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (var item in items)
            write(item);
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read)
    {
        var items = new T[reader.ReadCount()];
        for (var i = 0; i < items.Length; i++)
            items[i] = read();
        return items;
    }

    public static void WriteOptional(this BinaryWriter writer, string? text)
    {
        writer.Write(text is not null);
        if (text is not null)
            writer.Write(text);
    }

    public static string? ReadOptionalString(this BinaryReader reader) => reader.ReadBoolean() ? reader.ReadString() : null;

    public static void WriteOptional(this BinaryWriter writer, long? number)
    {
        writer.Write(number is not null);
        if (number is { } value)
            writer.Write(value);
    }

    public static long? ReadOptionalNumber(this BinaryReader reader) => reader.ReadBoolean() ? reader.ReadInt64() : null;

    /// <summary>By its name, which stays when members are added.</summary>
    public static void WriteChoice<T>(this BinaryWriter writer, T choice)
        where T : struct, Enum => writer.Write(choice.ToString());

    public static T ReadChoice<T>(this BinaryReader reader)
        where T : struct, Enum => Enum.TryParse<T>(reader.ReadString(), out var choice) && Enum.IsDefined(choice)
        ? choice
        : throw new InvalidDataException($"A {typeof(T).Name} is unknown.");

    private static int ReadCount(this BinaryReader reader) =>
        reader.Read7BitEncodedInt() is var count and >= 0 && count <= reader.BaseStream.Length - reader.BaseStream.Position
            ? count
            : throw new InvalidDataException("A count is larger than the message.");
}
