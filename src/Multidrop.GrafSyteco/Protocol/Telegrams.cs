using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>D1 of REQUEST_STATUS, and for 1 to 4 also of REPORT_KEY_DATA.</summary>
internal enum StatusPart
{
    Device,
    LowKeys,
    HighKeys,
    LowLeds,
    HighLeds,
    AlarmOutput,
}

/// <summary>D1 of SET_LED.</summary>
internal enum LedCommand
{
    AllOff,
    And,
    Or,
    Assign,
    On,
    Off,
}

/// <summary>Builds the telegrams whose fields have limits, and refuses what lies outside them.</summary>
internal static class Telegrams
{
    public const int HighestHandle = 65500;
    public const int HighestNumber = 9999;
    public const int Leds = 64;
    public const int KeyReleased = 0x80;
    public const int NoMenu = 0xFFFF;

    public static Telegram Page(Code code, int page) => Numbered(code, "page", page, 1, HighestNumber);

    public static Telegram Message(Code code, int message) => Numbered(code, "message", message, 1, HighestNumber);

    public static Telegram Handle(Code code, int handle) => Numbered(code, "handle", handle, 0, HighestHandle);

    public static Telegram Value(Code code, int handle, int value)
    {
        Values.Require("handle", handle, 0, HighestHandle);
        return Telegram.WithValue(code, handle, value);
    }

    public static Telegram Status(StatusPart part) => new(Code.RequestStatus, (int)part);

    public static Telegram Bitmap(StatusPart part, int key, ulong bits) => Telegram.WithValue(
        Code.ReportKeyData, (int)part | (key << 8), (int)(part is StatusPart.HighKeys or StatusPart.HighLeds ? bits >> 32 : bits));

    public static Telegram Led(int led, bool on)
    {
        Values.Require("led", led, 1, Leds);
        return new(Code.SetLed, (int)(on ? LedCommand.On : LedCommand.Off), led);
    }

    public static Telegram LedGroup(int group, int mask, LedMaskMode mode)
    {
        Values.Require("group", group, 0, 7);
        Values.Require("mask", mask, 0, byte.MaxValue);
        var command = Known(mode) switch
        {
            LedMaskMode.And => LedCommand.And,
            LedMaskMode.Or => LedCommand.Or,
            _ => LedCommand.Assign,
        };
        return new(Code.SetLed, (int)command, group, mask);
    }

    /// <summary>The numbers, from 1, of the bits that are set.</summary>
    public static int[] Positions(ulong bits) =>
        [.. Enumerable.Range(1, 64).Where(position => ((bits >> (position - 1)) & 1) != 0)];

    /// <summary>A cast can make any number an enumeration's member, and the panel would take it for another command.</summary>
    public static T Known<T>(T choice)
        where T : struct, Enum =>
        Enum.IsDefined(choice) ? choice : throw MultidropException.Invalid($"{choice} is not a member of {typeof(T).Name}.");

    private static Telegram Numbered(Code code, string name, int number, int least, int most)
    {
        Values.Require(name, number, least, most);
        return Telegram.WithNumber(code, number);
    }
}
