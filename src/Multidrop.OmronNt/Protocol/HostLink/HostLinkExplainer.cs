using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>Puts a Host Link frame into words. The terminal sends the commands, and the host the responses.</summary>
internal static class HostLinkExplainer
{
    public static FrameExplanation? Explain(ReadOnlySpan<byte> bytes, bool isCommand)
    {
        if (bytes.SequenceEqual(HostLinkFrame.GoOn))
            return new("send the next frame", [new(0, 1, "end", "CR")]);
        if (bytes.SequenceEqual(HostLinkFrame.Reset))
            return new("begin anew", [new(0, 3, "reset", "@**"), new(3, 1, "end", "CR")]) { IsOneWay = true };
        if (HostLinkFrame.Parse(bytes) is not { } frame || frame.Text.Any(letter => letter is < ' ' or > '~')
            || (frame.IsFirst ? frame.Header == "" : WordBytes.FromHex(frame.Text) is null))
        {
            return null;
        }

        List<FrameField> fields = frame.IsFirst ? [new(0, 3, "node", frame.Text[1..3]), new(3, 2, "header", frame.Header)] : [];
        var (at, summary) = (frame.Text.Length - frame.Body.Length, frame.IsFirst ? Meaning(frame.Header) : "more words");
        if (frame.IsFirst && !isCommand && frame.Header != "TS" && Cut("end code", 2) is { } code)
            summary += $": {Outcome(code)}";
        if (isCommand && frame.Header is "RD" or "WD" && Cut("address", 4) is { } address)
            summary += $" {WordBytes.FromDigits(address)}";
        if (isCommand && frame.Header == "RD" && Cut("count", 4) is { } count)
            summary += $", {WordBytes.FromDigits(count)} words";
        if (at < frame.Text.Length)
            Cut(frame.Header is "RD" or "WD" or "" ? "words" : "text", frame.Text.Length - at);
        fields.Add(new(at, 2, "FCS", frame.IsIntact ? "right" : "wrong"));
        fields.Add(new(at + 2, frame.IsLast ? 2 : 1, "end", frame.IsLast ? "last frame" : "more follows"));
        return new(summary, fields)
        {
            Station = frame.IsFirst ? WordBytes.FromDigits(frame.Text[1..3]) : null,
            IsOneWay = frame.Header == "XZ",
            Fault = frame.IsIntact ? null : "The FCS is wrong.",
        };

        string? Cut(string name, int length)
        {
            if (at + length > frame.Text.Length)
                return null;
            fields.Add(new(at, length, name, frame.Text.Substring(at, length)));
            at += length;
            return fields[^1].Value;
        }
    }

    private static string Meaning(string header) => header switch
    {
        "RD" => "read DM",
        "WD" => "write DM",
        "MS" => "read the PLC's status",
        "SC" => "change the PLC's mode",
        "TS" => "echo test",
        "XZ" => "abandon the command",
        "IC" => "unknown command",
        _ => $"command {header}",
    };

    private static string Outcome(string code) => code switch
    {
        "00" => "done",
        "01" => "not possible in RUN mode",
        "13" or "A3" => "wrong FCS",
        "14" or "A4" => "wrong format",
        "15" or "A5" => "address or data out of range",
        "18" or "A8" => "frame too long",
        _ => $"end code {code}",
    };
}
