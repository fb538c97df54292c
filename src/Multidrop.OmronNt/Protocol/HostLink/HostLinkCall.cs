using System.Globalization;
using static System.FormattableString;

namespace Multidrop.OmronNt;

/// <summary>The master's side of one Host Link command, from its first frame to the last of its response.</summary>
internal sealed class HostLinkCall(string header, string arguments = "", string words = "")
{
    private Queue<byte[]> unsent = [];
    private bool isContinued;

    /// <summary>The response's end code; null while none has come whole and intact.</summary>
    public EndCode? End { get; private set; }

    /// <summary>What followed the end code.</summary>
    public string Text { get; private set; } = "";

    /// <summary>The words that were read; null unless exactly as many came as were asked for.</summary>
    public ushort[]? Words => WordBytes.FromHex(Text) is { } read && read.Length == Count ? read : null;

    public bool HasSucceeded => End == EndCode.Done && (header != "RD" || Words is not null);

    private int Count { get; init; }

    public static HostLinkCall Read(int start, int count) => new("RD", Invariant($"{start:D4}{count:D4}")) { Count = count };

    public static HostLinkCall Write(int start, IEnumerable<ushort> words) =>
        new("WD", Invariant($"{start:D4}"), WordBytes.ToHex(words));

    /// <summary>The first frame. Calling it again repeats the command.</summary>
    public byte[] Begin()
    {
        (unsent, isContinued, End, Text) = (HostLinkFrame.Split(HostLinkFrame.Node + header + arguments, words), false, null, "");
        return unsent.Dequeue();
    }

    /// <summary>Takes a frame of the PLC and returns the next one to send; null when the call is over, well or badly.</summary>
    public byte[]? Take(ReadOnlySpan<byte> bytes)
    {
        if (bytes.SequenceEqual(HostLinkFrame.GoOn))
            return unsent.TryDequeue(out var next) ? next : null;
        if (HostLinkFrame.Parse(bytes) is not { IsIntact: true } frame || frame.IsFirst == isContinued
            || (frame.IsFirst && !frame.Text.StartsWith(HostLinkFrame.Node + header, StringComparison.Ordinal)))
        {
            return null;
        }

        (Text, isContinued) = (Text + frame.Body, true);
        if (!frame.IsLast)
            return HostLinkFrame.GoOn.ToArray();
        if (header == "TS")
            End = EndCode.Done;
        else if (Text.Length >= 2 && byte.TryParse(Text[..2], NumberStyles.AllowHexSpecifier, null, out var code))
            (End, Text) = ((EndCode)code, Text[2..]);
        return null;
    }
}
