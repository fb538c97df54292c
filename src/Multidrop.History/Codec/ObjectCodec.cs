using System.Collections;
using System.Runtime.InteropServices;
using System.Text;
using Multidrop.Json;

namespace Multidrop.History.Codec;

/// <summary>
/// Values that are no single, common number. Texts, the types in the table and arrays of those come back as the same type, bit
/// for bit. Any other list comes back as an array of objects, and anything else as the text that the tool prints for it.
/// </summary>
internal static class ObjectCodec
{
    private const byte Null = 0;
    private const byte Utf8 = 0x40;
    private const byte Utf16 = 0x41;
    private const byte Texts = 0x42;
    private const byte List = 0x43;
    private const byte ArrayOf = 0x80;

    /// <summary>A type's place here, counted from 1, is its mark in the file. Each is little-endian, as in memory.</summary>
    private static readonly Plain[] Table =
    [
        new Plain<bool>(), new Plain<byte>(), new Plain<sbyte>(), new Plain<ushort>(), new Plain<short>(), new Plain<uint>(),
        new Plain<int>(), new Plain<ulong>(), new Plain<long>(), new Plain<float>(), new Plain<double>(), new Plain<Half>(),
        new Plain<decimal>(), new Plain<TimeSpan>(), new Plain<DateTime>(), new Plain<DateOnly>(), new Plain<TimeOnly>(),
    ];

    public static byte[] Encode(object? value)
    {
        var writer = new ByteWriter();
        Write(writer, value);
        return writer.ToArray();
    }

    public static object? Decode(byte[] bytes) => Read(new(bytes, bytes.Length));

    private static void Write(ByteWriter writer, object? value)
    {
        if (value is null)
        {
            writer.Write(Null);
        }
        else if (value is string text)
        {
            // UTF-8 has no room for half of a surrogate pair.
            if (text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF'))
                WriteBytes(writer, Utf16, MemoryMarshal.AsBytes(text.AsSpan()));
            else
                WriteBytes(writer, Utf8, Encoding.UTF8.GetBytes(text));
        }
        else if (Array.FindIndex(Table, plain => plain.Holds(value.GetType())) is var index and >= 0)
        {
            WriteBytes(writer, (byte)((index + 1) | (value is Array ? ArrayOf : 0)), Table[index].BytesOf(value));
        }
        else if (value is IEnumerable items)
        {
            var all = items.Cast<object?>().ToList();
            writer.Write(value is string[]? Texts : List);
            writer.WriteUnsigned((ulong)all.Count);
            all.ForEach(item => Write(writer, item));
        }
        else
        {
            Write(writer, PlainData.Spell(value));
        }
    }

    private static void WriteBytes(ByteWriter writer, byte mark, ReadOnlySpan<byte> bytes)
    {
        writer.Write(mark);
        writer.WriteUnsigned((ulong)bytes.Length);
        writer.Write(bytes);
    }

    private static object? Read(ByteReader reader)
    {
        var mark = reader.ReadByte();
        var count = mark == Null ? 0 : reader.ReadUnsigned();
        return mark switch
        {
            Null => null,
            Utf8 => Encoding.UTF8.GetString(reader.Read(count)),
            Utf16 => new string(MemoryMarshal.Cast<byte, char>(reader.Read(count))),
            Texts => Enumerable.Range(0, (int)count).Select(_ => (string?)Read(reader)).ToArray(),
            List => Enumerable.Range(0, (int)count).Select(_ => Read(reader)).ToArray(),
            _ => Table[(mark & ~ArrayOf) - 1].From(reader.Read(count), isArray: mark >= ArrayOf),
        };
    }

    private abstract class Plain
    {
        public abstract bool Holds(Type type);

        public abstract ReadOnlySpan<byte> BytesOf(object value);

        public abstract object From(ReadOnlySpan<byte> bytes, bool isArray);
    }

    private sealed class Plain<T> : Plain
        where T : struct
    {
        public override bool Holds(Type type) => type == typeof(T) || type == typeof(T[]);

        public override ReadOnlySpan<byte> BytesOf(object value) => MemoryMarshal.AsBytes((value as T[] ?? [(T)value]).AsSpan());

        public override object From(ReadOnlySpan<byte> bytes, bool isArray) =>
            isArray ? MemoryMarshal.Cast<byte, T>(bytes).ToArray() : MemoryMarshal.Read<T>(bytes);
    }
}
