using System.Text;
using Multidrop.Drivers;

namespace Multidrop.Text;

/// <summary>One line of a device, as a single address: its length in two bytes, and then its characters.</summary>
internal sealed class PhraseArea(TextProtocol device, Phrase phrase) : Area
{
    public Phrase Phrase => phrase;

    public override int MaxRead => 1;

    public override int Width => sizeof(ushort) + LineFormat.LongestLine;

    public override bool IsExclusive => false;

    public static string LineIn(ReadOnlySpan<byte> bytes) =>
        Encoding.Latin1.GetString(bytes.Slice(sizeof(ushort), BitConverter.ToUInt16(bytes)));

    public override async ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, int start, int count)
    {
        var line = phrase.IsQuery
            ? await device.ExchangeAsync(session, phrase, FieldValues.None)
            : await device.AwaitAsync(session, phrase);
        var bytes = new byte[Width];
        BitConverter.TryWriteBytes(bytes, (ushort)line.Length);
        Encoding.Latin1.GetBytes(line, bytes.AsSpan(sizeof(ushort)));
        return bytes;
    }

    public override string Describe(int start, int count) => phrase.Name;

    public override (int Frames, int Bytes) Cost(int count) => phrase is { Send: { } send, Reply: { } reply }
        ? (2, send.UsualLength + reply.UsualLength + device.Vocabulary.ToDevice.Overhead + device.Vocabulary.FromDevice.Overhead)
        : default;

    public override bool IsAboutAddresses(MultidropException refusal) => false;
}

/// <summary>A field of a query's reply or of a report, which is read; or a command's only field, which is written.</summary>
internal sealed class FieldPoint(PhraseArea area, Field target) : DataPoint(area, start: 0, length: 1)
{
    public override DataType? DataType => target.Kind switch
    {
        FieldKind.Number => Drivers.DataType.F64,
        FieldKind.Text => Drivers.DataType.Text,
        _ => Drivers.DataType.I64,
    };

    public override int? ElementCount => null;

    public override bool IsNumeric => target.Kind != FieldKind.Text;

    public override bool IsReadable => !IsWritable;

    public override bool IsWritable => area.Phrase.IsCommand;

    public override Reading Decode(ReadOnlySpan<byte> bytes) =>
        area.Phrase.Reply?.Match(PhraseArea.LineIn(bytes)) is { } match
            ? Reading.Good(match.Values[target.Name])
            : Reading.Bad(new(ErrorKind.BadFrame, $"The line does not fit the pattern of '{area.Phrase.Name}'."));

    public override Operation? Write(object value) => IsWritable
        ? new TextCommand(area.Phrase.Name, new(new Dictionary<string, string> { [target.Name] = Values.Format(value) }))
        : null;
}
