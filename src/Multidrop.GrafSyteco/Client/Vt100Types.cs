namespace Multidrop.GrafSyteco;

/// <summary>Where the cursor of a terminal moves.</summary>
public enum Vt100Direction
{
    /// <summary>Towards row 1.</summary>
    Up,

    /// <summary>Towards row 8.</summary>
    Down,

    /// <summary>Towards column 40.</summary>
    Right,

    /// <summary>Towards column 1.</summary>
    Left,
}

/// <summary>How much of a row or the screen is cleared. The cursor's cell always is. The values are those on the wire.</summary>
public enum Vt100Part
{
    /// <summary>From the cursor on.</summary>
    ToEnd,

    /// <summary>Up to the cursor.</summary>
    FromStart,

    /// <summary>Everything.</summary>
    All,
}

/// <summary>
/// A change in how the following text looks. The values are the panel's own on the wire, not those of a DEC terminal.
/// </summary>
public enum Vt100Style
{
    /// <summary>8 pixels high, and nothing else.</summary>
    Plain = 0,

    /// <summary>Underlined.</summary>
    Underline = 4,

    /// <summary>16 pixels high.</summary>
    Large = 5,

    /// <summary>32 pixels high.</summary>
    Huge = 6,

    /// <summary>Inverted.</summary>
    Inverse = 7,

    /// <summary>Blinking.</summary>
    Blink = 8,

    /// <summary>No longer blinking.</summary>
    Steady = 9,
}

/// <summary>How the cursor of a terminal looks. The values are those on the wire.</summary>
public enum Vt100CursorShape
{
    /// <summary>Not at all.</summary>
    Hidden = 2,

    /// <summary>A block.</summary>
    Block = 3,

    /// <summary>An underline.</summary>
    Underline = 4,
}

/// <summary>The control characters, and the sequences that take no number. Each value is its last byte on the wire.</summary>
public enum Vt100Control
{
    /// <summary>A filler, which does nothing.</summary>
    Null = 0x00,

    /// <summary>Switches the alarm output on for 500 ms.</summary>
    Bell = 0x07,

    /// <summary>One column left.</summary>
    Backspace = 0x08,

    /// <summary>One row down.</summary>
    LineFeed = 0x0A,

    /// <summary>One row down.</summary>
    VerticalTab = 0x0B,

    /// <summary>One row down.</summary>
    FormFeed = 0x0C,

    /// <summary>To column 1.</summary>
    CarriageReturn = 0x0D,

    /// <summary>Lets the panel send again.</summary>
    Xon = 0x11,

    /// <summary>Keeps the panel from sending keys and reports.</summary>
    Xoff = 0x13,

    /// <summary>Drops a sequence that has begun, and shows a substitute character.</summary>
    Cancel = 0x18,

    /// <summary>The same as <see cref="Cancel"/>.</summary>
    Substitute = 0x1A,

    /// <summary>One row down.</summary>
    Index = 'D',

    /// <summary>To column 1 of the next row.</summary>
    NextLine = 'E',

    /// <summary>To row 1, column 1.</summary>
    Home = 'H',

    /// <summary>One row up.</summary>
    ReverseIndex = 'M',
}

/// <summary>The place of a terminal's cursor.</summary>
/// <param name="Row">From 1.</param>
/// <param name="Column">From 1.</param>
public sealed record Vt100Cursor(int Row, int Column);

/// <summary>One cell of a simulated terminal's screen.</summary>
/// <param name="Character">What it shows.</param>
/// <param name="Height">The font's height: 8, 16 or 32 pixels.</param>
/// <param name="IsUnderlined">Whether it is underlined.</param>
/// <param name="IsInverse">Whether it is inverted.</param>
/// <param name="Blinks">Whether it blinks.</param>
public sealed record Vt100Cell(
    char Character, int Height = 8, bool IsUnderlined = false, bool IsInverse = false, bool Blinks = false);

/// <summary>What a terminal reports about itself.</summary>
/// <param name="IsFaulty">Whether it has found a fault. It does not say which.</param>
public sealed record Vt100Status(bool IsFaulty);

/// <summary>How a terminal names itself.</summary>
/// <param name="Answerback">Its answer to ENQ, up to 20 characters.</param>
public sealed record Vt100Identity(string Answerback);
