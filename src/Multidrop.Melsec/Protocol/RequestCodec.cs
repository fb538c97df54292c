namespace Multidrop.Melsec;

internal enum Verdict
{
    Incomplete,
    Whole,

    /// <summary>The first byte is no command.</summary>
    Unknown,

    /// <summary>A character after the command is no hex digit.</summary>
    NotHex,

    /// <summary>Not even the command is in hex.</summary>
    Unreadable,
}

/// <summary>What begins some input.</summary>
/// <param name="Verdict">Whether it is a request.</param>
/// <param name="Length">The bytes that it takes; all of them if its end cannot be known.</param>
/// <param name="Code">Its first byte.</param>
/// <param name="Instruction">What it says, if it is whole.</param>
internal readonly record struct Decoded(Verdict Verdict, int Length = 0, int Code = 0, Instruction Instruction = default);

/// <summary>Requests, and the fixed buffers that either side sends, to bytes and back.</summary>
internal static class RequestCodec
{
    private const int CountOfZero = 256;

    /// <summary>A field's bytes in binary coding.</summary>
    public static int Size(Field field, Command command, int count) => field switch
    {
        Field.Timer or Field.Address16 or Field.WideCount => 2,
        Field.Address24 => 3,
        Field.Device => 6,
        Field.Register => 8,
        Field.Data => command.Unit.WireBytes(count),
        Field.Entries => count * (Size(command.EntryField, command, 1) + command.EntryValueBytes),
        _ => 1,
    };

    public static int BinaryLength(Command command, int count)
    {
        var length = 1;
        foreach (var field in command.Fields)
            length += Size(field, command, count);
        return length;
    }

    public static byte[] Encode(Coding coding, in Instruction instruction)
    {
        var command = instruction.Command;
        var writer = new FieldWriter(coding, BinaryLength(command, instruction.Count));
        writer.Number((uint)command.Code, 1);
        foreach (var field in command.Fields)
        {
            if (field == Field.Data)
                writer.Data(command.Unit, instruction.Data.Span);
            else if (field == Field.Entries)
                WriteEntries(ref writer, instruction);
            else
                writer.Number(ValueOf(field, instruction), Size(field, command, 0));
        }

        return writer.Frame;
    }

    public static Decoded Decode(Coding coding, ReadOnlySpan<byte> input)
    {
        var reader = new FieldReader(coding, input);
        if (!reader.Has(1))
            return new(Verdict.Incomplete);
        var code = reader.Byte();
        if (reader.BadDigits > 0)
            return new(Verdict.Unreadable, input.Length);
        if (Commands.WithCode(code) is not { } command)
            return new(Verdict.Unknown, input.Length, code);

        var instruction = new Instruction(command);
        foreach (var field in command.Fields)
        {
            var (size, badBefore) = (Size(field, command, instruction.Count), reader.BadDigits);
            if (!reader.Has(size))
                return new(Verdict.Incomplete, 0, code);
            instruction = field switch
            {
                Field.Data => instruction with { Data = reader.Data(command.Unit, instruction.Count) },
                Field.Entries => ReadEntries(ref reader, instruction),
                _ => With(instruction, field, reader.Number(size)),
            };
            if (field is Field.Count or Field.WideCount && reader.BadDigits > badBefore)
                return new(Verdict.NotHex, input.Length, code);
        }

        return new(reader.BadDigits > 0 ? Verdict.NotHex : Verdict.Whole, reader.Position, code, instruction);
    }

    private static ulong ValueOf(Field field, in Instruction instruction) => field switch
    {
        Field.Station => (uint)instruction.Station,
        Field.Timer => (uint)instruction.Timer,
        Field.Module => (uint)instruction.Head.Block,
        Field.Count or Field.WideCount => (uint)instruction.Count,
        Field.Zero => 0,
        _ => instruction.Head.Packed,
    };

    private static Instruction With(in Instruction instruction, Field field, ulong value) => field switch
    {
        Field.Station => instruction with { Station = (int)value },
        Field.Timer => instruction with { Timer = (int)value },
        Field.Module => instruction with { Head = instruction.Head with { Block = (int)value } },
        Field.Count => instruction with { Count = value == 0 ? CountOfZero : (int)value },
        Field.WideCount => instruction with { Count = (int)value },
        Field.Zero => instruction,
        _ => instruction with { Head = Place.Unpack(value) },
    };

    private static void WriteEntries(ref FieldWriter writer, in Instruction instruction)
    {
        var (command, width) = (instruction.Command, instruction.Command.EntryValueBytes);
        for (var i = 0; i < instruction.Count; i++)
        {
            writer.Number(instruction.Entries.Span[i].Packed, Size(command.EntryField, command, 1));
            writer.Data(width == 2 ? Unit.Word : Unit.Byte, instruction.Data.Span.Slice(i * width, width));
        }
    }

    private static Instruction ReadEntries(ref FieldReader reader, in Instruction instruction)
    {
        var (command, width) = (instruction.Command, instruction.Command.EntryValueBytes);
        var (entries, values) = (new Place[instruction.Count], new byte[instruction.Count * width]);
        for (var i = 0; i < entries.Length; i++)
        {
            entries[i] = Place.Unpack(reader.Number(Size(command.EntryField, command, 1)));
            if (width > 0)
                reader.Data(width == 2 ? Unit.Word : Unit.Byte, 1).CopyTo(values, i * width);
        }

        return instruction with { Entries = entries, Data = values };
    }
}
