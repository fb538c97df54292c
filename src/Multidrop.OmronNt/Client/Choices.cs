namespace Multidrop.OmronNt;

/// <summary>Which terminal it is. The two differ in their limits and in the width of a screen number.</summary>
public enum TerminalModel
{
    /// <summary>256 by 128 dots, 250 screens, 128 numerals, and 32 strings of 32 bytes.</summary>
    Nt20m,

    /// <summary>640 by 400 dots, 1000 screens, 256 numerals, and 256 strings of 40 bytes.</summary>
    Nt600m,
}

/// <summary>How a lamp or a touch switch is shown. The values are those on the wire.</summary>
public enum LampState
{
    /// <summary>Dark.</summary>
    Off,

    /// <summary>Lit.</summary>
    Lit,

    /// <summary>Flashing. A touch switch shows it as lit.</summary>
    Flashing,
}

/// <summary>How the buzzer sounds. The values are those on the wire.</summary>
public enum BuzzerMode
{
    /// <summary>Silent.</summary>
    Off,

    /// <summary>Without a pause.</summary>
    Continuous,

    /// <summary>On and off.</summary>
    Intermittent,
}

/// <summary>The inputs that are locked or unlocked together. The values are those on the wire.</summary>
public enum TerminalInputs
{
    /// <summary>Function keys and touch switches.</summary>
    All,

    /// <summary>Function keys.</summary>
    Keys,

    /// <summary>Touch switches.</summary>
    Switches,
}

/// <summary>The size of written characters, before any enlargement. The values are those on the wire.</summary>
public enum CharacterSize
{
    /// <summary>8 dots wide and 16 high.</summary>
    Normal,

    /// <summary>8 dots wide and 8 high.</summary>
    Half,
}

/// <summary>How written characters are enlarged. The values are those on the wire.</summary>
public enum CharacterEnlargement
{
    /// <summary>Not at all.</summary>
    None,

    /// <summary>Twice the height.</summary>
    Tall,

    /// <summary>Twice the width.</summary>
    Wide,

    /// <summary>Twice the width and height.</summary>
    Times2,

    /// <summary>Three times the width and height.</summary>
    Times3,

    /// <summary>Four times the width and height.</summary>
    Times4,

    /// <summary>Eight times the width and height, on the NT600M only.</summary>
    Times8 = 9,
}

/// <summary>What a terminal stores beside its screens. The values are those on the wire.</summary>
public enum TerminalDataKind
{
    /// <summary>The settings made in Omron's support tool.</summary>
    SystemMemory,

    /// <summary>The numeral and string tables together.</summary>
    Tables,

    /// <summary>The user's own glyphs.</summary>
    Marks,
}

/// <summary>The order of the display history.</summary>
public enum ScreenHistoryOrder
{
    /// <summary>As the screens were shown.</summary>
    Time,

    /// <summary>The most often shown screen first.</summary>
    Frequency,
}
