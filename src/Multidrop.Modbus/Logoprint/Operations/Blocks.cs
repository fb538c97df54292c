using Multidrop.Drivers;

namespace Multidrop.Modbus;

/// <summary>Changes numbered fields of one block in a single commit, and leaves the others as they are.</summary>
internal abstract record WriteBlock(int First) : Operation<LogoprintProtocol, Done>
{
    protected abstract DataBlock Block { get; }

    protected static void CheckNumbers(string what, int first, int count, int most)
    {
        Values.Require("first", first, 1, most);
        Values.Require($"The number of {what}", count, 1, most - first + 1);
    }

    protected override void Check(LogoprintProtocol device) => Fields();

    protected override TimeSpan ExtraTime(LogoprintProtocol device) => device.Handshake.LongestWrite;

    protected override async ValueTask<Done> RunAsync(LogoprintProtocol device, Session session)
    {
        await device.Handshake.WriteAsync(session, Block, Fields());
        return default;
    }

    protected abstract List<(int Offset, byte[] Bytes)> Fields();
}

[Operation(
    "write-texts", Effect.RepeatableWrite, "Stores display texts 1 to 6, of up to 35 ASCII characters, without showing them.")]
internal sealed record WriteTexts(IReadOnlyList<string> Texts, int First = 1) : WriteBlock(First)
{
    protected override DataBlock Block => Map.DisplayTexts;

    protected override List<(int Offset, byte[] Bytes)> Fields()
    {
        CheckNumbers("texts", First, Texts.Count, Map.Channels);
        return [.. Texts.Select((text, i) => ((First - 1 + i) * Map.TextWords, Map.Text(text)))];
    }
}

[Operation("write-flags", Effect.RepeatableWrite, "Sets flags: 1 to 6 show their display text, 7 goes to the maths module.")]
internal sealed record WriteFlags(IReadOnlyList<bool> Flags, int First = 1) : WriteBlock(First)
{
    protected override DataBlock Block => Map.DisplayFlags;

    protected override List<(int Offset, byte[] Bytes)> Fields()
    {
        CheckNumbers("flags", First, Flags.Count, Map.Flags);
        return [(First - 1, Pdu.ToBytes([.. Flags.Select(flag => (ushort)(flag ? 1 : 0))]))];
    }
}

/// <summary>What <c>flag7:i16</c> writes with.</summary>
[Operation("write", Effect.RepeatableWrite, "Sets flag 7 to a number.")]
internal sealed record WriteMathsFlag(ushort Word) : WriteBlock(Map.Flags)
{
    protected override DataBlock Block => Map.DisplayFlags;

    protected override List<(int Offset, byte[] Bytes)> Fields() => [(First - 1, Pdu.ToBytes([Word]))];
}

[Operation("write-maths", Effect.RepeatableWrite, "Sets values 1 to 6 for the maths module.")]
internal sealed record WriteMaths(IReadOnlyList<float> Values, int First = 1) : WriteBlock(First)
{
    protected override DataBlock Block => Map.MathsValues;

    protected override List<(int Offset, byte[] Bytes)> Fields()
    {
        CheckNumbers("values", First, Values.Count, Map.Channels);
        return Values.All(float.IsFinite)
            ? [.. Values.Select((value, i) => (2 * (First - 1 + i), Map.Float.Encode(value)))]
            : throw MultidropException.Invalid("The maths module takes only finite numbers.");
    }
}

[Operation("show-text", Effect.RepeatableWrite, "Shows display text 1 to 6, after storing a new text there if one is given.")]
internal sealed record ShowText(int Number = 1, string? Text = null) : Operation<LogoprintProtocol, Done>
{
    protected override void Check(LogoprintProtocol device)
    {
        Values.Require("number", Number, 1, Map.Channels);
        Map.Text(Text ?? "");
    }

    protected override TimeSpan ExtraTime(LogoprintProtocol device) => 2 * device.Handshake.LongestWrite;

    protected override async ValueTask<Done> RunAsync(LogoprintProtocol device, Session session)
    {
        if (Text is not null)
            await device.Handshake.WriteAsync(session, Map.DisplayTexts, [((Number - 1) * Map.TextWords, Map.Text(Text))]);
        await device.Handshake.WriteAsync(session, Map.DisplayFlags, [(Number - 1, Pdu.ToBytes([1]))]);
        return default;
    }
}

[Operation("hide-text", Effect.RepeatableWrite, "Takes display text 1 to 6 off the display. It stays stored.")]
internal sealed record HideText(int Number = 1) : WriteBlock(Number)
{
    protected override DataBlock Block => Map.DisplayFlags;

    protected override List<(int Offset, byte[] Bytes)> Fields()
    {
        Values.Require("number", Number, 1, Map.Channels);
        return [(Number - 1, Pdu.ToBytes([0]))];
    }
}

/// <summary>Fetches one block and decodes each of its fields.</summary>
internal abstract record ReadBlock<T> : Operation<LogoprintProtocol, T[]>
{
    protected abstract (DataBlock Block, int FieldWords) Layout { get; }

    protected override TimeSpan ExtraTime(LogoprintProtocol device) => device.Handshake.LongestWrite;

    protected override async ValueTask<T[]> RunAsync(LogoprintProtocol device, Session session)
    {
        var bytes = await device.Handshake.ReadAsync(session, Layout.Block, 0, Layout.Block.Length);
        return [.. bytes.ToArray().Chunk(2 * Layout.FieldWords).Select(Decode)];
    }

    protected abstract T Decode(byte[] field);
}

[Operation("read-texts", Effect.Read, "Reads the six display texts.")]
internal sealed record ReadTexts : ReadBlock<string>
{
    protected override (DataBlock Block, int FieldWords) Layout => (Map.DisplayTexts, Map.TextWords);

    protected override string Decode(byte[] field) => Map.TextOf(field);
}

[Operation("read-flags", Effect.Read, "Reads the seven flags.")]
internal sealed record ReadFlags : ReadBlock<bool>
{
    protected override (DataBlock Block, int FieldWords) Layout => (Map.DisplayFlags, 1);

    protected override bool Decode(byte[] field) => Pdu.Word(field, 0) != 0;
}

[Operation("read-maths", Effect.Read, "Reads the six values of the maths module.")]
internal sealed record ReadMaths : ReadBlock<float>
{
    protected override (DataBlock Block, int FieldWords) Layout => (Map.MathsValues, 2);

    protected override float Decode(byte[] field) => Map.FloatOf(field);
}
