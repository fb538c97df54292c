using System.Globalization;
using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>Puts a run of ESC messages into words. A poll's start and its first question travel as one frame.</summary>
internal static class EscExplainer
{
    public static FrameExplanation? Explain(EscCodec codec, TerminalText text, ReadOnlySpan<byte> frame)
    {
        List<FrameField> fields = [];
        List<string> summaries = [];
        var (at, station, fault) = (0, (int?)null, (string?)null);
        var isOneWay = true;
        while (codec.Parse(frame[at..]) is { Message: { } message } parse && codec.LayoutOf(message.Code) is { } layout)
        {
            fields.Add(new(at, 2, "code", $"ESC {(char)message.Code}: {layout.Meaning}"));
            var values = ValuesOf(codec, text, layout, message, at + 2).ToList();
            if (message.Code == Esc.Nak && frame[at + 2] == 'F')
                values[0] = values[0] with { Length = 2 };
            fields.AddRange(values);
            var shown =
                values.Where(field => field.Name != "data").Take(6).Select(field => $"{field.Name} {field.Value}").ToList();
            summaries.Add(shown.Count == 0 ? layout.Meaning : $"{layout.Meaning} ({string.Join(", ", shown)})");
            at += parse.Length;
            if (layout.Ending == Ending.Checksum)
                fields.Add(new(at - 3, 2, "checksum", parse.Verdict == Verdict.Whole ? "right" : "wrong"));
            if (layout.Ending != Ending.None && frame[at - 1] == EscCodec.Return)
                fields.Add(new(at - 1, 1, "end", "CR"));
            isOneWay &= message.Code
                is not (Esc.AskScreen or Esc.AskLamp or Esc.AskBattery or Esc.Screen or Esc.Lamp or Esc.Battery);
            station = message.Code == Esc.Select ? message[0] : station;
            fault = parse.Verdict == Verdict.Whole ? fault : "The checksum is wrong.";
        }

        if (frame[at..] is not ([] or [EscCodec.Return]))
            fault ??= "The last bytes are no whole message of this model.";
        return summaries.Count == 0
            ? null
            : new(string.Join("; ", summaries), fields) { Station = station, Fault = fault, IsOneWay = isOneWay };
    }

    private static IEnumerable<FrameField> ValuesOf(
        EscCodec codec, TerminalText text, EscLayout layout, EscMessage message, int at)
    {
        for (var i = 0; i < message.Numbers.Count; at += codec.FieldAt(layout, i++).Width)
        {
            var field = codec.FieldAt(layout, i);
            yield return new(at, field.Width, field.Name, message.Code == Esc.Nak
                ? FormattableString.Invariant($"{message[i]:X2}: {Transfers.Meaning(message[i])}")
                : message[i].ToString(CultureInfo.InvariantCulture));
        }

        if (layout.Payload == Payload.Text)
            yield return new(at, message.Data.Length, "text", $"\"{text.Decode(message.Data)}\"");
        if (layout.Payload == Payload.HexBytes)
            yield return new(at, 2 * message.Data.Length, "data", Values.Hex(message.Data));
    }
}
