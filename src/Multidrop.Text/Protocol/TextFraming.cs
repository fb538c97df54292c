using Multidrop.Drivers;

namespace Multidrop.Text;

/// <summary>Cuts lines at their terminator. One that fits no pattern of any device on the link is noise.</summary>
internal sealed class TextFraming(IReadOnlyList<Vocabulary> devices) : Framing
{
    private readonly LineFormat format = devices[0].FromDevice;

    public override string Name => format.ToString();

    public override int MaxLength => LineFormat.LongestLine + format.Overhead;

    public override ReplyMatching Matching { get; } =
        devices.SelectMany(device => device.Answers).All(answer => answer.StationField is not null)
            ? ReplyMatching.InOrderByStation
            : ReplyMatching.InOrderByLink;

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception)
    {
        var length = format.FrameLength(input);

        // The rest of "1234 kg" is a good line too, so nothing counts until the next terminator.
        if (reception.IsMidFrame)
            return length is { } rest ? Cut.Noise(rest) : Cut.Incomplete;

        // Many devices that are said to end a line with CR send an LF behind it.
        if (input[0] == '\n')
            return Cut.Filler(1);
        if (length is not { } known)
            return Cut.Incomplete;
        if (format.Unwrap(input[..known]) is not { } line)
            return Cut.Damaged(known);
        if (line.Length == 0)
            return Cut.Filler(known);
        if (devices.FirstOrDefault(device => device.ReportIn(line) is not null) is { } reporter)
        {
            return Cut.Report(
                known, reporter.ReportIn(line)?.Match.Station is null && devices.Count == 1 ? null : reporter.Station);
        }

        var answer = devices.SelectMany(device => device.Answers, (device, pattern) => device.Match(pattern, line))
            .FirstOrDefault(match => match is not null);
        return answer is null ? Cut.Noise(known) : Cut.Reply(known, (int?)answer.Station);
    }
}
