using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>Cuts what terminals send. Both models may share an RS-422 line; each device reads its frames by its own.</summary>
internal sealed class EscFraming(IReadOnlyList<Model> models, bool isPolled) : Framing
{
    public override string Name => isPolled ? "Omron NT on RS-422" : "Omron NT on RS-232C";

    public override int MaxLength => EscCodec.LongestFrame;

    // No frame names its sender, so an answer that one terminal owes must not pass for the next one's.
    public override ReplyMatching Matching => ReplyMatching.InOrderByLink;

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception)
    {
        // The states of a lamp and of the battery may be followed by a CR. A device server may pass flow control through.
        if (input[0] is EscCodec.Return or EscCodec.Xon or EscCodec.Xoff)
            return Cut.Filler(1);

        var toNextEscape = input[1..].IndexOf(EscCodec.Escape) is var next and >= 0 ? next + 1 : input.Length;
        var cut = Cut.Noise(toNextEscape);
        foreach (var model in models)
        {
            var parse = EscCodec.Terminal(model).Parse(input);
            if (parse.Good is { } message)
            {
                var isAlwaysAsked = message.Code is Esc.Lamp or Esc.Battery;
                return isAlwaysAsked ? Cut.Reply(parse.Length) : Cut.Report(parse.Length);
            }

            if (parse.Verdict != Verdict.Malformed)
                cut = parse.Verdict == Verdict.Incomplete ? Cut.Incomplete : Cut.Damaged(parse.Length);
        }

        return cut;
    }
}
