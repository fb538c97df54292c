namespace Multidrop.GrafSyteco;

/// <summary>What the operator is doing. The values are those on the wire.</summary>
public enum PanelState
{
    /// <summary>The panel gave a number that the manual does not define.</summary>
    Unknown,

    /// <summary>Nothing.</summary>
    Idle,

    /// <summary>Leafing through pages.</summary>
    BrowsingPages,

    /// <summary>Leafing through the active pages.</summary>
    BrowsingStackedPages,

    /// <summary>Leafing through the active messages.</summary>
    BrowsingMessages,

    /// <summary>Moving through a menu.</summary>
    ChoosingMenuItem,

    /// <summary>Moving from one set point to another.</summary>
    ChoosingSetPoint,

    /// <summary>Typing a set point.</summary>
    EditingDigits,

    /// <summary>Changing a set point with the up and down keys.</summary>
    EditingSteps,

    /// <summary>Acknowledging a message.</summary>
    AcknowledgingMessage,

    /// <summary>Leafing through the log.</summary>
    BrowsingLog,

    /// <summary>Leafing through the statistics.</summary>
    BrowsingStatistics,
}

/// <summary>The six keys that work the menus. The values are those on the wire.</summary>
[Flags]
public enum PanelMenuKeys
{
    /// <summary>No key.</summary>
    None = 0,

    /// <summary>ESC.</summary>
    Escape = 2,

    /// <summary>Left.</summary>
    Left = 4,

    /// <summary>Right.</summary>
    Right = 8,

    /// <summary>Down.</summary>
    Down = 16,

    /// <summary>Up.</summary>
    Up = 32,

    /// <summary>ENTER.</summary>
    Enter = 64,
}

/// <summary>What a panel shows.</summary>
/// <param name="Page">The page on the screen; 0 is the start page.</param>
/// <param name="Message">The message on the screen; 0 if there is none.</param>
/// <param name="Keys">The menu keys that are held; null through a memory image, whose status block lacks them.</param>
/// <param name="State">What the operator is doing.</param>
public sealed record PanelStatus(int Page, int Message, PanelMenuKeys? Keys, PanelState State)
{
    internal static PanelStatus From(Telegram report) =>
        new(report.Word(1), report.Word(3), (PanelMenuKeys)(report[5] & 0x7E), StateOf(report[6]));

    internal static PanelState StateOf(int bits) =>
        (PanelState)(bits & 0x1F) is var state && Enum.IsDefined(state) ? state : PanelState.Unknown;

    internal Telegram ToTelegram() =>
        new(Code.ReportStatus, Page, Page >> 8, Message, Message >> 8, (int)Keys.GetValueOrDefault(), (int)State);
}
