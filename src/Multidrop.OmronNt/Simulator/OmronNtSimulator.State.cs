using Multidrop.Drivers;

namespace Multidrop.OmronNt;

// What a test can see of the terminal, and how it is set up.
public sealed partial class OmronNtSimulator
{
    /// <summary>The screen that is shown; 0 for none.</summary>
    public int Screen => Get(() => panel.Screen);

    /// <summary>Whether the backlight is on.</summary>
    public bool IsBacklightOn => Get(() => panel.Outputs.Backlight);

    /// <summary>Whether the alarm output is on.</summary>
    public bool IsAlarmOutputOn => Get(() => panel.Outputs.Alarm);

    /// <summary>How the buzzer sounds.</summary>
    public BuzzerMode Buzzer => Get(() => panel.Outputs.Buzzer);

    /// <summary>Whether the whole display is inverse.</summary>
    public bool IsInverted => Get(() => panel.IsInverted);

    /// <summary>Whether the host has forbidden leaving RUN from the system menu.</summary>
    public bool IsSystemMenuLocked => Get(() => panel.IsMenuLocked);

    /// <summary>Where the next character will be written.</summary>
    public DisplayDot Cursor => Get(() => panel.Canvas.Cursor);

    /// <summary>How the next character will look.</summary>
    public CharacterStyle Style => Get(() => panel.Canvas.Style);

    /// <summary>The last 1,000 things drawn: <c>text 0:15 Hello</c>, <c>polyline 0:0,9:9</c> or <c>circle 50:50 20</c>.</summary>
    public IReadOnlyList<string> Figures => Get(() => panel.Canvas.Figures.ToArray());

    /// <summary>The display history by time; see <see cref="RecordInHistory"/>.</summary>
    public IReadOnlyList<ScreenHistoryRecord> History => Get(() => panel.History.ToArray());

    /// <summary>How many inputs wait to be reported. There is room for 256.</summary>
    public int StoredInputCount => Get(() => panel.Inputs.Count);

    /// <summary>How many inputs were lost: for lack of room, out of RUN, or by the C200H unit's strobe rules.</summary>
    public int DroppedInputCount => Get(() => panel.DroppedInputCount);

    /// <summary>Whether it has left RUN for an online transfer.</summary>
    public bool IsInTransfer => Get(() => unit.IsInTransfer);

    /// <summary>The last communication error, until <see cref="AcknowledgeError"/>; null if there is none.</summary>
    public string? Error => Get(() => panel.Error);

    /// <summary>How long it waits before it sends, on RS-232C, RS-422 and SYSMAC WAY. A process image has no replies.</summary>
    public TimeSpan ReplyDelay
    {
        get => Get(() => panel.ReplyDelay);
        set => Change(() => panel.ReplyDelay = value);
    }

    /// <summary>Whether its battery is low.</summary>
    public bool IsBatteryLow
    {
        get => Get(() => panel.IsBatteryLow);
        set => Change(() => panel.IsBatteryLow = value);
    }

    /// <summary>On a word interface, it sets BUSY and runs no command. With XON/XOFF, it stops the host.</summary>
    public bool IsBusy
    {
        get => Get(() => panel.IsBusy);
        set => Change(() => panel.IsBusy = value);
    }

    /// <summary>
    /// Whether it goes on after a communication error, as it does at first. Otherwise it does nothing until
    /// <see cref="AcknowledgeError"/>, as a terminal with SW1-1 on, or any on SYSMAC WAY.
    /// </summary>
    public bool ResetsAutomatically
    {
        get => Get(() => panel.ResetsAutomatically);
        set => Change(() => panel.ResetsAutomatically = value);
    }

    /// <summary>Whether its screen memory is an EPROM, which refuses every online transfer.</summary>
    public bool HasEprom
    {
        get => Get(() => panel.HasEprom);
        set => Change(() => panel.HasEprom = value);
    }

    /// <summary>How many bytes of screens it can store; 128 KiB at first.</summary>
    public int ScreenMemoryBytes
    {
        get => Get(() => panel.ScreenMemoryBytes);
        set => Change(() => panel.ScreenMemoryBytes = value);
    }

    /// <summary>On SYSMAC WAY, how long it waits for the PLC before it repeats a command; 5 s at first.</summary>
    public TimeSpan ResponseTimeout
    {
        get => Get(() => panel.ResponseTimeout);
        set => Change(() => panel.ResponseTimeout = value);
    }

    /// <summary>
    /// On SYSMAC BUS and C200H, the time of one report, of which the strobe is high for half; 120 ms at first.
    /// </summary>
    public TimeSpan StrobePeriod
    {
        get => Get(() => panel.StrobePeriod);
        set => Change(() => panel.StrobePeriod = value);
    }

    /// <summary>A numeral entry.</summary>
    public int Numeral(int entry) => Get(() => panel.Numerals[panel.Model.Checked(Item.Numeral, entry)]);

    /// <summary>A string entry, without trailing spaces.</summary>
    public string Text(int entry) => Get(() => panel.Text.Decode(panel.Strings[panel.Model.Checked(Item.String, entry)]));

    /// <summary>How a lamp or touch switch is shown.</summary>
    public LampState Lamp(int lamp) => Get(() => panel.Lamps[panel.Model.Checked(Item.Lamp, lamp)]);

    /// <summary>A screen's stored bytes; empty if there is no such screen.</summary>
    public byte[] Stored(int screen) => Get(() => panel.StoredScreens.GetValueOrDefault(screen, []).ToArray());

    /// <summary>The stored bytes of one kind. They are opaque, so those of the tables are apart from the entries.</summary>
    public byte[] Stored(TerminalDataKind kind) => Get(() => panel.StoredData.GetValueOrDefault(kind, []).ToArray());

    /// <summary>Stores 1 to 65,535 bytes as a screen, as Omron's support tool would.</summary>
    public void Store(int screen, ReadOnlyMemory<byte> data)
    {
        Values.Require("screen", screen, 1, panel.Model.Screens);
        Values.Require("The length of data", data.Length, 1, Transfers.LargestItem);
        Change(() => panel.StoredScreens[screen] = data.ToArray());
    }

    /// <summary>Stores 1 to 65,535 bytes as system memory, tables or marks.</summary>
    public void Store(TerminalDataKind kind, ReadOnlyMemory<byte> data)
    {
        Values.Require("The length of data", data.Length, 1, Transfers.LargestItem);
        Change(() => panel.StoredData[kind] = data.ToArray());
    }

    /// <summary>Has a screen enter the history whenever it is shown, with a message of up to 24 bytes.</summary>
    public void RecordInHistory(int screen, string message)
    {
        panel.Text.Encode(message, Transfers.MessageBytes);
        Change(() => panel.HistoryMessages[screen] = message);
    }
}
