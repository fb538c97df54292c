using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>Cuts Host Link frames. One with a wrong FCS is passed on too, since a PLC answers it with an end code.</summary>
internal sealed class HostLinkFraming : Framing
{
    public override string Name => "Omron Host Link";

    // An overlong frame has an end code of its own.
    public override int MaxLength => 2 * HostLinkFrame.Longest;

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception)
    {
        var line = input[..(input.IndexOf(HostLinkFrame.GoOn) + 1)];
        if (line.IsEmpty)
            return Cut.Incomplete;
        var frame = HostLinkFrame.Parse(line);
        var isLater = frame is { IsFirst: false } && frame.Text.All(char.IsAsciiHexDigit);
        var isFirst = frame is { IsIntact: true } && BeginsOnce(frame);
        if (line.Length == 1 || line.SequenceEqual(HostLinkFrame.Reset) || isLater || isFirst)
            return Cut.Report(line.Length);

        // Noise, or a frame that lost its end, may stand in front of a good one.
        if (line[1..].IndexOf((byte)'@') is var next and >= 0)
            return Cut.Noise(next + 1);
        return frame is { Header: [>= 'A' and <= 'Z', >= 'A' and <= 'Z'] }
            ? Cut.Report(line.Length)
            : Cut.Noise(line.Length);
    }

    // Only the echo test carries free text.
    private static bool BeginsOnce(HostLinkFrame frame) => frame.Header == "TS" || frame.Text.LastIndexOf('@') == 0;
}
