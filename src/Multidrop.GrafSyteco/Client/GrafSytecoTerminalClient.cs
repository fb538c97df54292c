namespace Multidrop.GrafSyteco;

/// <summary>
/// A panel in VT100 mode, with 8 rows of 40 columns. It acknowledges nothing: a write ends when its bytes have left. Keys come
/// from <see cref="Plant.Events"/>.
/// </summary>
public sealed class GrafSytecoTerminalClient : DeviceClient
{
    internal GrafSytecoTerminalClient(DeviceHandle device)
        : base(device)
    {
    }

    /// <summary>
    /// Prints up to 1024 characters, at the cursor or from a row and column on. They may be 0x20 to 0xFF, CR and LF.
    /// </summary>
    public Task WriteTextAsync(string text, int? row = null, int? column = null, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteText(text, row, column), cancellationToken);

    /// <summary>Puts the cursor on a row and a column, both from 1.</summary>
    public Task WriteCursorAsync(int row, int column, CancellationToken cancellationToken = default) =>
        CallAsync(new PlaceCursor(row, column), cancellationToken);

    /// <summary>Moves the cursor by 1 to 99 rows or columns.</summary>
    public Task MoveCursorAsync(CursorDirection direction, int count = 1, CancellationToken cancellationToken = default) =>
        CallAsync(new MoveCursor(direction, count), cancellationToken);

    /// <summary>Erases the cursor's row, or part of it.</summary>
    public Task EraseLineAsync(ErasePart part = ErasePart.All, CancellationToken cancellationToken = default) =>
        CallAsync(new EraseLine(part), cancellationToken);

    /// <summary>Erases the screen, or part of it.</summary>
    public Task EraseScreenAsync(ErasePart part = ErasePart.All, CancellationToken cancellationToken = default) =>
        CallAsync(new EraseScreen(part), cancellationToken);

    /// <summary>Changes how the following text looks.</summary>
    public Task WriteStyleAsync(TextStyle style, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteStyle(style), cancellationToken);

    /// <summary>Changes how the cursor looks.</summary>
    public Task WriteCursorShapeAsync(CursorShape shape, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteCursorShape(shape), cancellationToken);

    /// <summary>Switches one LED on, 1 to 99. They go off only all together.</summary>
    public Task LightLedAsync(int led, CancellationToken cancellationToken = default) =>
        CallAsync(new LightLed(led), cancellationToken);

    /// <summary>Switches all LEDs off.</summary>
    public Task ClearLedsAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ClearTerminalLeds(), cancellationToken);

    /// <summary>Switches the alarm output.</summary>
    public Task WriteAlarmOutputAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteAlarmOutput(on), cancellationToken);

    /// <summary>Sets the brightness, 0 to 7.</summary>
    public Task WriteBrightnessAsync(int level, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteBrightness(level), cancellationToken);

    /// <summary>Sets the contrast, 0 to 23.</summary>
    public Task WriteContrastAsync(int level, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteContrast(level), cancellationToken);

    /// <summary>Sends a control character, or a sequence that takes no number.</summary>
    public Task SendControlAsync(TerminalControl control, CancellationToken cancellationToken = default) =>
        CallAsync(new SendControl(control), cancellationToken);

    /// <summary>Sends up to 1024 bytes as they are.</summary>
    public Task SendBytesAsync(byte[] bytes, CancellationToken cancellationToken = default) =>
        CallAsync(new SendBytes([.. bytes]), cancellationToken);

    /// <summary>Resets the terminal.</summary>
    public Task ResetAsync(CancellationToken cancellationToken = default) => CallAsync(new ResetTerminal(), cancellationToken);

    /// <summary>Reads whether the panel finds itself in order.</summary>
    public Task<bool> ReadStatusAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadTerminalStatus(), cancellationToken);

    /// <summary>Reads the cursor's place.</summary>
    public Task<TerminalCursor> ReadCursorAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadTerminalCursor(), cancellationToken);

    /// <summary>Reads the text with which the panel names itself. A key that is pressed meanwhile becomes part of it.</summary>
    public Task<string> ReadAnswerbackAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadAnswerback(), cancellationToken);
}
