namespace Multidrop.OmronNt;

// The commands that only RS-232C and RS-422 have.
public sealed partial class OmronNtClient
{
    /// <summary>Draws a screen over the current one.</summary>
    public Task OverlayScreenAsync(int screen, CancellationToken cancellationToken = default) =>
        CallAsync(new OverlayScreen(screen), cancellationToken);

    /// <summary>Stops the reports of function keys, touch switches or both. What is pressed meanwhile is discarded.</summary>
    public Task LockInputsAsync(InputGroup inputs = InputGroup.All, CancellationToken cancellationToken = default) =>
        CallAsync(new LockInputs(inputs), cancellationToken);

    /// <summary>Has locked inputs reported again.</summary>
    public Task UnlockInputsAsync(InputGroup inputs = InputGroup.All, CancellationToken cancellationToken = default) =>
        CallAsync(new UnlockInputs(inputs), cancellationToken);

    /// <summary>Shows the whole display inverse or normal. NT600M only.</summary>
    public Task InvertDisplayAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new InvertDisplay(on), cancellationToken);

    /// <summary>Forbids or allows leaving RUN from the system menu. It acts only with SW1-6 off.</summary>
    public Task LockSystemMenuAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new LockSystemMenu(on), cancellationToken);

    /// <summary>Clears the display. The cursor and the character size stay.</summary>
    public Task ClearDisplayAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ClearDisplay(), cancellationToken);

    /// <summary>
    /// Puts the cursor at the bottom left dot of the next character. An NT20M has 256 by 128 dots, an NT600M 640 by 400.
    /// </summary>
    public Task MoveCursorAsync(int x, int y, CancellationToken cancellationToken = default) =>
        CallAsync(new MoveCursor(x, y), cancellationToken);

    /// <summary>Sets the size of the text printed next. A change of screen sets it back to normal.</summary>
    public Task SetCharacterSizeAsync(CharacterSize size, CancellationToken cancellationToken = default) =>
        CallAsync(new SetCharacterSize(size), cancellationToken);

    /// <summary>Sets the enlargement of the text printed next.</summary>
    public Task SetEnlargementAsync(Enlargement enlargement, CancellationToken cancellationToken = default) =>
        CallAsync(new SetEnlargement(enlargement), cancellationToken);

    /// <summary>Has the text printed next shown inverse, or not.</summary>
    public Task SetInverseAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new SetInverse(on), cancellationToken);

    /// <summary>Has the text printed next flash, or not.</summary>
    public Task SetFlashingAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new SetFlashing(on), cancellationToken);

    /// <summary>Has the text printed next neither inverse nor flashing.</summary>
    public Task ResetAttributesAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ResetAttributes(), cancellationToken);

    /// <summary>Prints 1 to 32 bytes (NT600M: 80) at the cursor, which moves on.</summary>
    public Task PrintAsync(string text, CancellationToken cancellationToken = default) =>
        CallAsync(new Print(text), cancellationToken);

    /// <summary>Prints the terminal's own codes, such as those of marks.</summary>
    public Task PrintBytesAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken = default) =>
        CallAsync(new PrintBytes(bytes.ToArray()), cancellationToken);

    /// <summary>Draws lines through 2 to 41 dots.</summary>
    public Task DrawPolylineAsync(IEnumerable<Dot> dots, CancellationToken cancellationToken = default) =>
        CallAsync(new DrawPolyline([.. dots]), cancellationToken);

    /// <summary>Draws a circle with a radius of 1 to 63 dots (NT600M: 199), clipped at the edges.</summary>
    public Task DrawCircleAsync(int x, int y, int radius, CancellationToken cancellationToken = default) =>
        CallAsync(new DrawCircle(x, y, radius), cancellationToken);
}
