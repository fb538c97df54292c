using Multidrop.Drivers;

namespace Multidrop.Text;

/// <summary>Puts a line into words, by the first pattern that it fits.</summary>
internal static class LineExplainer
{
    public static FrameExplanation? Explain(
        Vocabulary device, ReadOnlySpan<byte> frame, bool fromDevice, ReadOnlySpan<byte> request)
    {
        if ((fromDevice ? device.FromDevice : device.ToDevice).Unwrap(frame) is not { } line)
            return null;
        if (fromDevice && device.Error?.Match(line) is { } refusal)
            return Describe("refused", refusal);
        var asked = device.ToDevice.Unwrap(request);
        foreach (var phrase in device.Phrases.OrderByDescending(
            phrase => asked is not null && phrase.Send?.Match(asked) is not null))
        {
            if ((fromDevice ? phrase.Reply : phrase.Send)?.Match(line) is { } match)
                return Describe(phrase.Name, match) with { IsOneWay = phrase.IsReport || phrase.Reply is null };
        }

        return null;
    }

    private static FrameExplanation Describe(string name, LineMatch match)
    {
        var values = match.Places.Where(place => place.Name != Field.Station).Select(place => $"{place.Name} = {place.Value}");
        return new(match.Values.Count == 0 ? name : $"{name}: {string.Join(", ", values)}", match.Places)
        {
            Station = match.Station is >= 0 and <= ushort.MaxValue ? (int)match.Station : null,
        };
    }
}
