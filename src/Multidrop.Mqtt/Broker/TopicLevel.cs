using System.Globalization;
using System.Text;

namespace Multidrop.Mqtt;

/// <summary>A name as one level of a topic. No two names give the same level, and none gives one that starts with $.</summary>
internal static class TopicLevel
{
    public static string Escape(string name)
    {
        if (!name.AsSpan().ContainsAnyExceptInRange('0', 'z'))
            return name;
        var level = new StringBuilder();
        Span<byte> utf8 = stackalloc byte[4];
        for (var at = 0; at < name.Length;)
        {
            if (!Rune.TryGetRuneAt(name, at, out var rune))
            {
                level.Append(CultureInfo.InvariantCulture, $"%u{(int)name[at++]:X4}");
                continue;
            }

            if (IsReserved(rune))
            {
                foreach (var part in utf8[..rune.EncodeToUtf8(utf8)])
                    level.Append(CultureInfo.InvariantCulture, $"%{part:X2}");
            }
            else
            {
                level.Append(name, at, rune.Utf16SequenceLength);
            }

            at += rune.Utf16SequenceLength;
        }

        return level.ToString();
    }

    /// <summary>
    /// Null unless it is spelled as <see cref="Escape"/> does. A second spelling would get around the broker's access rules.
    /// </summary>
    public static string? Unescape(string level) =>
        Uri.UnescapeDataString(level) is var name && Escape(name) == level ? name : null;

    // A broker may hang up on control characters, and on the code points that Unicode calls noncharacters.
    private static bool IsReserved(Rune rune) =>
        rune.Value is '/' or '+' or '#' or '$' or '%' or (>= 0xFDD0 and <= 0xFDEF)
        || (rune.Value & 0xFFFE) == 0xFFFE
        || Rune.IsControl(rune);
}
