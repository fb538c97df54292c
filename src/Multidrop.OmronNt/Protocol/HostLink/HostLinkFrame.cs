using System.Globalization;
using System.Text;

namespace Multidrop.OmronNt;

internal enum EndCode
{
    Done = 0x00,
    NotInRunMode = 0x01,
    WrongFcs = 0x13,
    WrongFormat = 0x14,
    OutOfRange = 0x15,
    TooLong = 0x18,
}

/// <summary>One Host Link frame: its text, the XOR of that text, a star if nothing follows, and CR.</summary>
/// <param name="Text">Everything before the FCS. A first frame's begins with <c>@</c>, the node and the header.</param>
/// <param name="IsLast">Whether it ends its command or response.</param>
/// <param name="IsIntact">Whether its FCS is right.</param>
internal sealed record HostLinkFrame(string Text, bool IsLast, bool IsIntact = true)
{
    public const int Longest = 131;

    /// <summary>The terminal always calls node 00.</summary>
    public const string Node = "@00";

    /// <summary>Asks for the next frame.</summary>
    public static ReadOnlySpan<byte> GoOn => "\r"u8;

    /// <summary>Begins the procedure anew.</summary>
    public static ReadOnlySpan<byte> Reset => "@**\r"u8;

    public bool IsFirst => Text.StartsWith('@');

    public string Header => IsFirst && Text.Length >= 5 ? Text[3..5] : "";

    /// <summary>What follows the header, or all of a later frame.</summary>
    public string Body => IsFirst ? Text[Math.Min(5, Text.Length)..] : Text;

    /// <summary>Null if it is too short to have an FCS, or lacks its CR.</summary>
    public static HostLinkFrame? Parse(ReadOnlySpan<byte> frame)
    {
        var isLast = frame.EndsWith("*\r"u8);
        var length = frame.Length - (isLast ? 4 : 3);
        if (length < 1 || !frame.EndsWith(GoOn))
            return null;
        var text = Encoding.Latin1.GetString(frame[..length]);
        return new(text, isLast, Ascii.EqualsIgnoreCase(frame.Slice(length, 2), Fcs(text)));
    }

    /// <summary>The frames of a command or response, each as full as it can be without splitting a word.</summary>
    public static Queue<byte[]> Split(string head, string words = "")
    {
        Queue<byte[]> frames = [];
        do
        {
            var room = Math.Min(words.Length, Math.Max(0, Longest - 4 - head.Length) / 4 * 4);
            frames.Enqueue(new HostLinkFrame(head + words[..room], IsLast: room == words.Length).ToBytes());
            (head, words) = ("", words[room..]);
        }
        while (words.Length > 0);
        return frames;
    }

    public byte[] ToBytes() => Encoding.Latin1.GetBytes($"{Text}{Fcs(Text)}{(IsLast ? "*" : "")}\r");

    private static string Fcs(string text) =>
        text.Aggregate(0, (sum, letter) => sum ^ letter).ToString("X2", CultureInfo.InvariantCulture);
}
