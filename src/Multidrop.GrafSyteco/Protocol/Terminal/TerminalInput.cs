using System.Text;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.GrafSyteco;

/// <summary>What a panel in VT100 mode sends: key codes, and two kinds of report.</summary>
internal static class TerminalInput
{
    private static readonly (string Name, string Code)[] Common =
    [
        .. "0123456789".Select(digit => ($"digit-{digit}", $"{digit}")), ("enter", "\r"), ("escape", "\e"), ("backspace", "\b"),
        ("up", "\e[A"), ("down", "\e[B"), ("right", "\e[C"), ("left", "\e[D"),
    ];

    private static readonly (string Name, string Code)[] Plain =
        [.. Common, .. Run("f", "ABCDEFGH"), ("point", ","), ("sign", "-")];

    // ESC with minus sends the point's code, and so is reported as the point.
    private static readonly (string Name, string Code)[] Extended =
        [.. Common, .. Run("f", "ABGIKCFJ"), .. Run("escape+", "DHLEMNOP"), ("point", "."), ("sign", " "), ("escape+sign", ".")];

    public static string? KeyOf(ReadOnlySpan<byte> frame, bool isExtended)
    {
        var code = Encoding.Latin1.GetString(frame);
        return Array.Find(isExtended ? Extended : Plain, key => key.Code == code).Name;
    }

    public static byte[] CodeOf(string name, bool isExtended)
    {
        var keys = isExtended ? Extended : Plain;
        return Array.Find(keys, key => key.Name == name).Code is { } code
            ? Encoding.Latin1.GetBytes(code)
            : throw MultidropException.Invalid($"There is no key '{name}'. {Values.Suggest(name, keys.Select(key => key.Name))}");
    }

    /// <summary>Whether the panel says that it is in order; null if this is no status report.</summary>
    public static bool? StatusIn(ReadOnlySpan<byte> frame) =>
        frame.SequenceEqual("\e[0n"u8) ? true : frame.SequenceEqual("\e[3n"u8) ? false : null;

    public static Vt100Cursor? CursorIn(ReadOnlySpan<byte> frame) =>
        frame is [TerminalSequence.Escape, (byte)'[', .., (byte)'R'] && TerminalSequence.EndOfNumbers(frame) == frame.Length - 1
        && TerminalSequence.Numbers(frame[2..^1]) is [var row, var column]
            ? new(row, column)
            : null;

    public static Cut Find(ReadOnlySpan<byte> input, bool isQuiet)
    {
        // The ESC key sends the byte that also begins every report. Only the pause after it tells them apart.
        if (input is [TerminalSequence.Escape])
            return isQuiet ? Cut.Report(1) : Cut.Incomplete;
        if (input is not [TerminalSequence.Escape, (byte)'[', ..])
            return Cut.Report(1);
        if (TerminalSequence.EndOfNumbers(input) is not { } end)
            return isQuiet ? Cut.Noise(input.Length) : Cut.Incomplete;
        var frame = input[..(end + 1)];
        return StatusIn(frame) is not null || CursorIn(frame) is not null ? Cut.Reply(frame.Length)
            : KeyOf(frame, isExtended: false) is not null ? Cut.Report(frame.Length)
            : Cut.Noise(input[end] == TerminalSequence.Escape ? end : frame.Length);
    }

    public static FrameExplanation? Explain(ReadOnlySpan<byte> bytes, bool isExtended)
    {
        List<FrameField> fields = [];
        for (var at = 0; at < bytes.Length; at += fields[^1].Length)
        {
            var frame = bytes.Slice(at, Find(bytes[at..], isQuiet: true).Length);
            var (name, value) = StatusIn(frame) is { } isGood ? ("status", isGood ? "good" : "faulty")
                : CursorIn(frame) is { } cursor ? ("cursor", Invariant($"row {cursor.Row} column {cursor.Column}"))
                : KeyOf(frame, isExtended) is { } key ? ("key", key)
                : ("unknown", Values.Hex(frame));
            fields.Add(new(at, frame.Length, name, value));
        }

        return fields.Count == 0 ? null : new(string.Join(", ", fields.Select(field => $"{field.Name} {field.Value}")), fields)
        {
            IsOneWay = !fields.Exists(field => field.Name is "status" or "cursor"),
        };
    }

    private static IEnumerable<(string, string)> Run(string prefix, string codes) =>
        codes.Select((code, index) => (Invariant($"{prefix}{index + 1}"), $"{code}"));
}

internal sealed class TerminalFraming(TimeSpan characterTime) : Framing
{
    public override string Name => "GRAF-SYTECO VT100";

    public override int MaxLength => TerminalSequence.MaxLength;

    public override TimeSpan QuietTime => base.QuietTime + (2 * characterTime);

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception) => TerminalInput.Find(input, reception.IsQuiet);
}

/// <summary>The question for the status or for the cursor. Each is the other's proof against a late reply.</summary>
internal sealed class TerminalRequest(bool isForCursor) : Request(TerminalSequence.Csi($"{(isForCursor ? 6 : 5)}n"), Effect.Read)
{
    public override int ReplyLength => TerminalSequence.MaxLength;

    public override long Shape => isForCursor ? 6 : 5;

    public override IEnumerable<Request> Probes => [new TerminalRequest(!isForCursor)];

    public override bool IsAnsweredBy(ReadOnlySpan<byte> reply) =>
        isForCursor ? TerminalInput.CursorIn(reply) is not null : TerminalInput.StatusIn(reply) is not null;
}
