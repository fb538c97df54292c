namespace Multidrop.GrafSyteco;

/// <summary>
/// The parameters that take one number. A panel forgets them at a restart, and the driver writes them again. The values are the
/// numbers on the wire, except for <see cref="ElLighting"/>.
/// </summary>
public enum PanelParameter
{
    /// <summary>
    /// The bits of <see cref="PanelMenuKeys"/>. A set bit makes that key a soft key, and takes its menu function away.
    /// </summary>
    SoftKeyMask = 0,

    /// <summary>0 to 23.</summary>
    Contrast = 1,

    /// <summary>0 to 7.</summary>
    Backlight = 2,

    /// <summary>ITS up to TOS IO034S00: 0 shown, 1 hidden, 2 as the page says.</summary>
    StatusLine = 3,

    /// <summary>ITS up to TOS IO034S00: 0 to 7, from the top.</summary>
    StatusLineRow = 4,

    /// <summary>Seconds for which each active message is shown, up to 32; 0 does not roll.</summary>
    MessageRollTime = 5,

    /// <summary>Seconds for which each active page is shown, up to 32; 0 does not roll.</summary>
    PageRollTime = 6,

    /// <summary>0 off, 1 on.</summary>
    AlarmOutput = 8,

    /// <summary>1 reports a set point at every step of the up and down keys.</summary>
    ReportEveryStep = 9,

    /// <summary>Of a PS/2 keyboard, from 0: US, DE, FR, UK, IT, ES, SE and FI, BE, DK, NO, CH, PT.</summary>
    KeyboardLayout = 10,

    /// <summary>The memory bank of the font. The maker advises against using it.</summary>
    FontBank = 11,

    /// <summary>In steps of 10 ms, up to 65535.</summary>
    BlinkTime = 12,

    /// <summary>0 winter time, 1 summer time, 2 none.</summary>
    TimeZone = 13,

    /// <summary>1 redraws a variable each time that it is sent, 0 only when it has changed.</summary>
    RedrawAlways = 14,

    /// <summary>AT: the electroluminescent lighting, 0 off or 1 on. On the wire it is parameter 3.</summary>
    ElLighting = 0x103,
}

/// <summary>How a mask changes a group of eight LEDs.</summary>
public enum LedMaskMode
{
    /// <summary>The group becomes the mask.</summary>
    Assign,

    /// <summary>LEDs whose bit is 0 go off.</summary>
    And,

    /// <summary>LEDs whose bit is 1 go on.</summary>
    Or,
}

/// <summary>How loud the buzzer sounds. The values are those on the wire.</summary>
public enum BuzzerVolume
{
    /// <summary>Silent.</summary>
    Off = 0,

    /// <summary>Quiet.</summary>
    Quiet = 1,

    /// <summary>Loud.</summary>
    Loud = 3,
}

/// <summary>Which entries of the log are wanted. The values are those on the wire.</summary>
public enum PanelLogFilter
{
    /// <summary>Every entry.</summary>
    All = 1,

    /// <summary>Those of one page.</summary>
    Page,

    /// <summary>Those of one message.</summary>
    Message,

    /// <summary>Those with one status.</summary>
    Status,

    /// <summary>Those of one variable.</summary>
    Variable,
}

/// <summary>Which statistics are wanted. The values are those on the wire.</summary>
public enum PanelStatisticsFilter
{
    /// <summary>All of them.</summary>
    All = 1,

    /// <summary>Those of one group.</summary>
    Group,

    /// <summary>Those of one page.</summary>
    Page,

    /// <summary>Those of one message.</summary>
    Message,
}

/// <summary>Where the panel sends a printout. The values are those on the wire.</summary>
public enum PanelPrintTarget
{
    /// <summary>To the printer that its project names.</summary>
    Printer,

    /// <summary>To its serial port.</summary>
    Serial,

    /// <summary>To the CAN bus.</summary>
    Can,
}
