using System.Globalization;

namespace Multidrop.OmronNt;

/// <summary>A place on the display, counted in dots from its top left corner.</summary>
/// <param name="X">To the right, from 0.</param>
/// <param name="Y">Downwards, from 0.</param>
public readonly record struct DisplayDot(int X, int Y)
{
    /// <summary>Reads <c>X:Y</c>, as in <c>10:20</c>, or throws <see cref="FormatException"/>.</summary>
    public static DisplayDot Parse(string text, IFormatProvider? provider) =>
        text.Split(':', StringSplitOptions.TrimEntries) is [var left, var right]
        && int.TryParse(left, NumberStyles.None, provider, out var x)
        && int.TryParse(right, NumberStyles.None, provider, out var y)
            ? new(x, y)
            : throw new FormatException($"'{text}' is not a dot. Give X:Y, as in 10:20.");

    /// <summary>The dot as <c>X:Y</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{X}:{Y}");
}

/// <summary>How a terminal is. On RS-232C and RS-422 it answers only in RUN, and has no BUSY flag.</summary>
/// <param name="IsRunning">Whether it is in RUN. If not, the other two mean nothing.</param>
/// <param name="IsBusy">Whether it takes no command at the moment.</param>
/// <param name="IsBatteryLow">Whether the battery that keeps its memory needs changing.</param>
public sealed record TerminalStatus(bool IsRunning, bool IsBusy, bool IsBatteryLow);

/// <summary>One line of the display history.</summary>
/// <param name="Screen">The screen that was shown.</param>
/// <param name="Count">How often, up to 255.</param>
/// <param name="Message">The screen's history message, without trailing spaces.</param>
public sealed record ScreenHistoryRecord(int Screen, int Count, string Message);

/// <summary>A screen as the terminal stores it. Omron does not publish the layout of its bytes.</summary>
/// <param name="Screen">Its number, from 1.</param>
/// <param name="Data">1 to 65,535 bytes.</param>
public sealed record StoredScreen(int Screen, byte[] Data);

/// <summary>What a backup holds.</summary>
/// <param name="Model">The kind of terminal that it is from, and the only kind that it can be restored to.</param>
/// <param name="Screens">The number of screens.</param>
/// <param name="Bytes">The size of the screens, system memory, tables and marks together.</param>
public sealed record TerminalBackup(TerminalModel Model, int Screens, int Bytes);
