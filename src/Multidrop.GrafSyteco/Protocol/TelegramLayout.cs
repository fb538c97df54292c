using System.Text;
using System.Text.Json;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.GrafSyteco;

/// <summary>The fields of each telegram: what tells a whole one from a short one, and what explains it.</summary>
internal static class TelegramLayout
{
    private static readonly Field Handle = new("handle", 1, 2);
    private static readonly Field Page = new("page", 1, 2);
    private static readonly Field Control = new("control", 1);

    private static readonly Field[] Variable = [Handle, new("value", 4, 4, Form.Signed)];
    private static readonly Field[] Range =
        [new("bank", 1), new("address", 2, 2), new("count", 4, 2), new("guard", 6, 2, Form.Bytes)];
    private static readonly Field[] Block = [new("number", 1, 2), new("data", 3, 5, Form.Bytes)];
    private static readonly Field[] Clock = [new("time", 1, 3, Form.Bytes), new("date", 4, 3, Form.Bytes), new("weekday", 7)];
    private static readonly Field[] Cursor = [new("mode", 1), new("data", 2, 3, Form.Bytes)];
    private static readonly Field[] Corners = [new("x1", 2), new("y1", 3), new("x2", 4), new("y2", 5), new("shape", 6)];
    private static readonly Field[] Print = [Control, new("output", 2), new("format", 3)];

    private enum Form
    {
        Unsigned,
        Signed,
        Bytes,
        Text,
    }

    /// <summary>The manual's name, such as <c>PAGE_ON</c>.</summary>
    public static string NameOf(Code code) =>
        Enum.IsDefined(code)
            ? JsonNamingPolicy.SnakeCaseUpper.ConvertName(code.ToString())
            : Invariant($"telegram 0x{(int)code:X2}");

    /// <summary>Whether it has every byte that its code uses. A missing byte must not pass for a 0.</summary>
    public static bool IsWhole(Telegram telegram) => telegram.Length >= UsedLength(telegram);

    /// <summary>The code and the bytes that it uses.</summary>
    public static int UsedLength(Telegram telegram) => FieldsOf(telegram) is [.., var last] ? last.Offset + last.Length : 1;

    /// <summary>Whether the panel sends it, rather than the host; null for a code that the manual lacks.</summary>
    public static bool? IsFromPanel(Code code) => !Enum.IsDefined(code) ? null
        : code is Code.RequestValue or Code.ReportValue or Code.ReportStatus or Code.ReportReadMemory or Code.Acknowledge
            or Code.ReportError or Code.ReportKeyData or Code.ReportVersion or Code.ReportClock or Code.ReportRuntime
            or Code.AsciiTelegram or Code.ReportMenuIndex or Code.ReportOutputState or Code.ReportCursorPosition;

    /// <summary>Whether a serial line carries all eight bytes of it, used or not.</summary>
    public static bool IsPadded(Code code) => code == Code.RequestStatistic
        || (IsFromPanel(code) == true && code is not (Code.RequestValue or Code.ReportOutputState));

    public static FrameExplanation Explain(Telegram telegram, int offset)
    {
        var name = NameOf(telegram.Code);
        List<FrameField> fields =
        [
            .. FieldsOf(telegram)
                .Where(field => field.Offset + field.Length <= telegram.Length)
                .Select(field => new FrameField(offset + field.Offset, field.Length, field.Name, Show(telegram, field))),
        ];
        var summary = $"{name} {string.Join(", ", fields.Select(field => $"{field.Name} {field.Value}"))}".TrimEnd();
        if (telegram.Code == Code.ReportError)
            summary += ": " + PanelErrors.Meaning(telegram[1]);
        return new(summary, [new(offset, 1, "code", name), .. fields])
        {
            Fault = IsWhole(telegram) ? null : $"It is too short for {name}.",
            IsOneWay = !IsQuestionOrAnswer(telegram),
        };
    }

    public static bool IsQuestionOrAnswer(Telegram telegram) => telegram.Code switch
    {
        Code.ReportKeyData => telegram[1] != 0,
        Code.ReportError => PanelErrors.IsRefusal(telegram[1]),
        Code.ReportValue or Code.RequestStatus or Code.ReportStatus or Code.Reset or Code.Acknowledge or Code.ReportOutputState
            or Code.RequestCursorPosition or Code.ReportCursorPosition => true,
        var code =>
            MemoryTelegrams.IsAboutMemory(code) || code is >= Code.RequestVersion and <= Code.ReportRuntime and not Code.WriteClock,
    };

    private static Field[] FieldsOf(Telegram telegram) => telegram.Code switch
    {
        Code.RequestValue or Code.RequestInternVariables => [Handle],
        Code.SetValue or Code.ReportValue => Variable,
        Code.MessageOn or Code.MessageOff => [new("message", 1, 2)],
        Code.PageOn or Code.PageOff or Code.PrioPageOn or Code.MenuOn => [Page],
        Code.RequestStatus or Code.RequestVersion or Code.RequestCursorPosition or Code.CanInit => [Control],
        Code.ReportStatus => [Page, new("message", 3, 2), new("menu keys", 5), new("state", 6)],
        Code.RequestMemoryWrite or Code.RequestMemoryRead => Range,
        Code.DisableWrite => [new("guard", 1, 7, Form.Bytes)],
        Code.WriteMemory or Code.ReportReadMemory => Block,
        Code.ReportError => [new("error", 1)],
        Code.WriteParam => [new("parameter", 1), new("data", 2, Parameters.DataLength(telegram[1]), Form.Bytes)],
        Code.SetLed => (LedCommand)telegram[1] switch
        {
            LedCommand.And or LedCommand.Or or LedCommand.Assign => [Control, new("group", 2), new("mask", 3, 1, Form.Bytes)],
            LedCommand.On or LedCommand.Off => [Control, new("led", 2)],
            _ => [Control],
        },
        Code.ReportKeyData => [Control, new("key", 2), new("bitmap", 4, 4, Form.Bytes)],
        Code.ReportVersion => [new("text", 1, 7, Form.Text)],
        Code.WriteClock or Code.ReportClock => Clock,
        Code.ReportRuntime => [new("seconds", 1, 5)],
        Code.AsciiTelegram when telegram[1] == 0 => [new("length", 1), new("count", 2, 2)],
        Code.AsciiTelegram => [new("length", 1), new("text", 2, Math.Min(telegram[1], Printout.BlockLength), Form.Text)],
        Code.RequestProtocol => [.. Print, new("first entry", 4, 2), new("number", 6, 2)],
        Code.RequestStatistic => [.. Print, new("number", 4, 2)],
        Code.ReportMenuIndex => [new("index", 1, 2)],
        Code.ReportOutputState => [new("output", 1)],
        Code.WriteCursorPosition or Code.ReportCursorPosition => Cursor,
        Code.ExecuteMenu => [new("key", 1)],
        Code.WriteKeycode => [new("character", 1, 1, Form.Text), new("extended", 2)],
        Code.Draw when AreaMove.Is(telegram) => [new("width", 1), .. Corners, new("height", 7)],
        Code.Draw => [new("attribute", 1, 1, Form.Bytes), .. Corners],
        _ when Enum.IsDefined(telegram.Code) || telegram.Length == 1 => [],
        _ => [new("data", 1, telegram.Length - 1, Form.Bytes)],
    };

    private static string Show(Telegram telegram, Field field)
    {
        var bytes = telegram.ToBytes().AsSpan(field.Offset, field.Length);
        return field.Form switch
        {
            Form.Unsigned => Invariant($"{telegram.Number(field.Offset, field.Length)}"),
            Form.Signed => Invariant($"{telegram.Value}"),
            Form.Bytes => Values.Hex(bytes),
            _ => $"\"{string.Concat(Encoding.Latin1.GetString(bytes).Select(letter => char.IsControl(letter) ? '.' : letter))}\"",
        };
    }

    private sealed record Field(string Name, int Offset, int Length = 1, Form Form = Form.Unsigned);
}
