using System.Text;
using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>The forms of REQUEST_VERSION, and the texts in their answers.</summary>
internal static class Versions
{
    public static readonly Telegram Bios = new(Code.RequestVersion, 0);
    public static readonly Telegram Tos = new(Code.RequestVersion, 1);

    private const int FirstUserData = 2;

    public static Telegram UserData(int offset)
    {
        Values.Require("offset", offset, 0, byte.MaxValue - FirstUserData);
        return new(Code.RequestVersion, FirstUserData + offset);
    }

    public static string TextIn(Telegram answer) => TextFrom(answer, 1);

    /// <summary>USERDATA comes after a D, which is not part of it.</summary>
    public static string UserDataIn(Telegram answer) => TextFrom(answer, 2);

    private static string TextFrom(Telegram answer, int start) =>
        Encoding.Latin1.GetString(answer.ToBytes().AsSpan(start)).TrimEnd(' ', '\0');
}
