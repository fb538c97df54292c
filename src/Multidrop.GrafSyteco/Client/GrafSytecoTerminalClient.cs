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
    /// Shows up to 1024 characters, at the cursor or from a row and column on. They may be 0x20 to 0xFF, CR and LF. An
    /// unrepeatable write.
    /// </summary>
    public Task WriteTextAsync(string text, int? row = null, int? column = null, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteText(text, row, column), cancellationToken);

    /// <summary>Puts the cursor on a row, 1 to 8, and a column, 1 to 40. A repeatable write.</summary>
    public Task MoveCursorAsync(int row, int column, CancellationToken cancellationToken = default) =>
        CallAsync(new MoveTerminalCursor(row, column), cancellationToken);

    /// <summary>Moves the cursor by 1 to 99 rows or columns. An unrepeatable write.</summary>
    public Task StepCursorAsync(Vt100Direction direction, int count = 1, CancellationToken cancellationToken = default) =>
        CallAsync(new StepCursor(direction, count), cancellationToken);

    /// <summary>Clears the cursor's row, or part of it. A repeatable write.</summary>
    public Task ClearLineAsync(Vt100Part part = Vt100Part.All, CancellationToken cancellationToken = default) =>
        CallAsync(new ClearLine(part), cancellationToken);

    /// <summary>Clears the screen, or part of it. A repeatable write.</summary>
    public Task ClearDisplayAsync(Vt100Part part = Vt100Part.All, CancellationToken cancellationToken = default) =>
        CallAsync(new ClearDisplay(part), cancellationToken);

    /// <summary>Changes how the following text looks. A repeatable write.</summary>
    public Task WriteStyleAsync(Vt100Style style, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteStyle(style), cancellationToken);

    /// <summary>Changes how the cursor looks. A repeatable write.</summary>
    public Task WriteCursorShapeAsync(Vt100CursorShape shape, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteCursorShape(shape), cancellationToken);

    /// <summary>Switches one LED on, 1 to 99. They go off only all together. A repeatable write.</summary>
    public Task LightLedAsync(int led, CancellationToken cancellationToken = default) =>
        CallAsync(new LightLed(led), cancellationToken);

    /// <summary>Switches all LEDs off. A repeatable write.</summary>
    public Task ClearLedsAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ClearTerminalLeds(), cancellationToken);

    /// <summary>Switches the alarm output. A repeatable write.</summary>
    public Task WriteAlarmOutputAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteTerminalAlarmOutput(on), cancellationToken);

    /// <summary>Sets the brightness, 0 to 7. A repeatable write.</summary>
    public Task WriteBacklightAsync(int level, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteTerminalBacklight(level), cancellationToken);

    /// <summary>Sets the contrast, 0 to 23. A repeatable write.</summary>
    public Task WriteContrastAsync(int level, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteContrast(level), cancellationToken);

    /// <summary>Sends a control character, or a sequence that takes no number. An unrepeatable write.</summary>
    public Task SendControlAsync(Vt100Control control, CancellationToken cancellationToken = default) =>
        CallAsync(new SendControl(control), cancellationToken);

    /// <summary>Sends up to 1024 bytes as they are. An unrepeatable write.</summary>
    public Task SendBytesAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken = default) =>
        CallAsync(new SendBytes(bytes.ToArray()), cancellationToken);

    /// <summary>
    /// Resets the screen, cursor, style, LEDs and alarm output. The panel does not confirm it. A repeatable write.
    /// </summary>
    public Task RestartAsync(CancellationToken cancellationToken = default) => CallAsync(new RestartTerminal(), cancellationToken);

    /// <summary>Reads whether the panel finds itself in order. A read.</summary>
    public Task<Vt100Status> ReadStatusAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadTerminalStatus(), cancellationToken);

    /// <summary>Reads the cursor's place. A read.</summary>
    public Task<Vt100Cursor> ReadCursorAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadTerminalCursor(), cancellationToken);

    /// <summary>
    /// Reads the text with which the panel names itself. A key that is pressed meanwhile becomes part of it. A read.
    /// </summary>
    public Task<Vt100Identity> ReadIdentityAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadTerminalIdentity(), cancellationToken);

    /// <summary>Tries the driver's assumptions on the device, and says what it has shown of each. It only reads.</summary>
    public Task<IReadOnlyList<Finding>> FirstContactAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new TerminalFirstContact(), cancellationToken);
}
