using Multidrop.Drivers;

namespace Multidrop.Text;

internal static class TextSettings
{
    public static readonly Setting<string> Terminator = new(
        "terminator", "cr", "What ends a line: cr, lf, crlf, or bytes in hexadecimal.", CheckTerminator);

    public static readonly Setting<string> ReplyTerminator = new(
        "reply-terminator", "", "What ends the device's lines, if that is not the terminator.", CheckTerminator);

    public static readonly Setting<Checksum> Checksum = Setting.Choice(
        "checksum", Text.Checksum.None, "Before the terminator, in hexadecimal: none, sum, xor, lrc, nmea, modbus or xmodem.");

    public static readonly Setting<string> Error = Setting.Text(
        "error", "", "The pattern of the line with which the device refuses. A field named code gives the error's code.");

    public static readonly Setting Queries = Setting.Table(
        "queries", "Questions that change nothing, by name, each with the patterns send and reply.");

    public static readonly Setting Commands = Setting.Table(
        "commands", "Orders by name, each with the pattern send, and perhaps the pattern reply and an effect.");

    public static readonly Setting Reports = Setting.Table("reports", "The patterns of lines that come unasked, by name.");

    public static readonly IReadOnlyList<Setting> All = [Terminator, ReplyTerminator, Checksum, Error, Queries, Commands,
        Reports];

    private static string CheckTerminator(string text)
    {
        if (text.Length > 0)
            LineFormat.ParseTerminator(text);
        return text;
    }
}
