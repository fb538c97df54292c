namespace Multidrop.OmronNt;

// The commands that only RS-232C and RS-422 have.
public sealed partial class OmronNtClient
{
    /// <summary>Draws a screen over the current one.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task OverlayScreenAsync(int screen, CancellationToken cancellationToken = default) =>
        CallAsync(new OverlayScreen(screen), cancellationToken);

    /// <summary>Stops the reports of function keys, touch switches or both. What is pressed meanwhile is discarded.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task LockInputsAsync(TerminalInputs inputs = TerminalInputs.All, CancellationToken cancellationToken = default) =>
        CallAsync(new LockInputs(inputs), cancellationToken);

    /// <summary>Has locked inputs reported again.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task UnlockInputsAsync(TerminalInputs inputs = TerminalInputs.All, CancellationToken cancellationToken = default) =>
        CallAsync(new UnlockInputs(inputs), cancellationToken);

    /// <summary>Shows the whole display inverse or normal. NT600M only.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task InvertDisplayAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new InvertDisplay(on), cancellationToken);

    /// <summary>Forbids or allows leaving RUN from the system menu. It acts only with SW1-6 off.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task LockSystemMenuAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new LockSystemMenu(on), cancellationToken);

    /// <summary>Clears the display. The cursor and the character size stay.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task ClearDisplayAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ClearDisplay(), cancellationToken);

    /// <summary>
    /// Puts the cursor at the bottom left dot of the next character. An NT20M has 256 by 128 dots, an NT600M 640 by 400.
    /// </summary>
    /// <remarks>A repeatable write.</remarks>
    public Task MoveCursorAsync(int x, int y, CancellationToken cancellationToken = default) =>
        CallAsync(new MoveCursor(x, y), cancellationToken);

    /// <summary>Sets the size of the text written next. A change of screen sets it back to normal.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteCharacterSizeAsync(CharacterSize size, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteCharacterSize(size), cancellationToken);

    /// <summary>Sets the enlargement of the text written next.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteEnlargementAsync(CharacterEnlargement enlargement, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteEnlargement(enlargement), cancellationToken);

    /// <summary>Has the text written next shown inverse, or not.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteInverseAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteInverse(on), cancellationToken);

    /// <summary>Has the text written next flash, or not.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteFlashingAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteFlashing(on), cancellationToken);

    /// <summary>Has the text written next neither inverse nor flashing.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task ResetAttributesAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ResetAttributes(), cancellationToken);

    /// <summary>Writes 1 to 32 bytes (NT600M: 80) at the cursor, which moves on.</summary>
    /// <remarks>An unrepeatable write.</remarks>
    public Task WriteTextAsync(string text, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteText(text), cancellationToken);

    /// <summary>Writes 1 to 32 (NT600M: 80) of the terminal's own codes, such as those of marks, at the cursor.</summary>
    /// <remarks>An unrepeatable write.</remarks>
    public Task WriteTextBytesAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteTextBytes(bytes.ToArray()), cancellationToken);

    /// <summary>Draws lines through 2 to 41 dots.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task DrawPolylineAsync(IEnumerable<DisplayDot> dots, CancellationToken cancellationToken = default) =>
        CallAsync(new DrawPolyline([.. dots]), cancellationToken);

    /// <summary>Draws a circle with a radius of 1 to 63 dots (NT600M: 199), clipped at the edges.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task DrawCircleAsync(int x, int y, int radius, CancellationToken cancellationToken = default) =>
        CallAsync(new DrawCircle(x, y, radius), cancellationToken);
}
