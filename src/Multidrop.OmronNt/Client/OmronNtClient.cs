namespace Multidrop.OmronNt;

/// <summary>
/// An Omron NT20M or NT600M on any of its host interfaces. What the terminal would drop without a word, and what its interface
/// lacks, fails as <see cref="ErrorKind.Invalid"/> before anything is sent. A terminal acknowledges no command: on RS-232C and
/// RS-422, a call ends when its last byte has left. Key presses and entries come through <see cref="Plant.Events"/>.
/// </summary>
public sealed partial class OmronNtClient : DeviceClient
{
    internal OmronNtClient(DeviceHandle device)
        : base(device)
    {
    }

    /// <summary>Whether the terminal is in RUN or BUSY, and whether its battery is low.</summary>
    /// <remarks>A read.</remarks>
    public Task<TerminalStatus> ReadStatusAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadStatus(), cancellationToken);

    /// <summary>Clears the display and shows a screen: 1 to 250 on an NT20M, 1 to 1000 on an NT600M. 0 only clears.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task ShowScreenAsync(int screen, CancellationToken cancellationToken = default) =>
        CallAsync(new ShowScreen(screen), cancellationToken);

    /// <summary>The screen that is shown; 0 for none. The word interfaces know only the last one that was commanded.</summary>
    /// <remarks>A read.</remarks>
    public Task<int> ReadScreenAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadScreen(), cancellationToken);

    /// <summary>
    /// Writes a numeral entry (NT20M 0 to 127, NT600M 0 to 255) with up to eight digits and a sign. An entry with DM words
    /// holds only seven digits when negative.
    /// </summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteNumeralAsync(int entry, int value, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteNumeral(entry, value), cancellationToken);

    /// <summary>
    /// Replaces a numeral's sign and four of its digits, upward from <paramref name="digit"/> (1 is the units). RS-232C and
    /// RS-422 allow only digit 1, SYSMAC BUS 1 to 8, and the other interfaces lack it.
    /// </summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteDigitsAsync(int entry, int value, int digit = 1, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteDigits(entry, value, digit), cancellationToken);

    /// <summary>
    /// A numeral entry: its DM words if it has any, else what was last written or entered on this connection. With neither, it
    /// fails as <see cref="ErrorKind.Invalid"/>.
    /// </summary>
    /// <remarks>A read.</remarks>
    public Task<int> ReadNumeralAsync(int entry, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadNumeral(entry), cancellationToken);

    /// <summary>Replaces a string entry: 0 to 31 with up to 32 bytes on an NT20M, 0 to 255 with up to 40 on an NT600M.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteStringAsync(int entry, string text, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteString(entry, text), cancellationToken);

    /// <summary>Replaces a string entry with the terminal's own codes, such as those of marks.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteStringBytesAsync(int entry, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteStringBytes(entry, bytes.ToArray()), cancellationToken);

    /// <summary>Overwrites part of a string entry, from a byte position counted from 1. Word interfaces only.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteStringAtAsync(int entry, int position, string text, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteStringAt(entry, position, text), cancellationToken);

    /// <summary>A string entry without trailing spaces, known in the same ways as for <see cref="ReadNumeralAsync"/>.</summary>
    /// <remarks>A read.</remarks>
    public Task<string> ReadStringAsync(int entry, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadString(entry), cancellationToken);

    /// <summary>Copies a numeral entry to one that has no DM words. C200H only.</summary>
    /// <remarks>An unrepeatable write.</remarks>
    public Task CopyNumeralAsync(int from, int to, CancellationToken cancellationToken = default) =>
        CallAsync(new CopyNumeral(from, to), cancellationToken);

    /// <summary>Copies a string entry to one that has no DM words. C200H only.</summary>
    /// <remarks>An unrepeatable write.</remarks>
    public Task CopyStringAsync(int from, int to, CancellationToken cancellationToken = default) =>
        CallAsync(new CopyString(from, to), cancellationToken);

    /// <summary>Sets how lamp or touch switch 0 to 255 is shown. On SYSMAC WAY and C200H, 0 to 63 cannot flash.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteLampAsync(int lamp, LampState state, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteLamp(lamp, state), cancellationToken);

    /// <summary>Of lamps 0 to 11 and 16 to 31, lights these and darkens the rest. SYSMAC BUS only.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteLampsAsync(IEnumerable<int> lit, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteLamps([.. lit]), cancellationToken);

    /// <summary>How a lamp or touch switch is shown. On RS-232C and RS-422, a flashing lamp 0 to 31 reads as lit.</summary>
    /// <remarks>A read.</remarks>
    public Task<LampState> ReadLampAsync(int lamp, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadLamp(lamp), cancellationToken);

    /// <summary>Switches the backlight. For the word interfaces, see <see cref="WriteOutputsAsync"/>.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteBacklightAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteBacklight(on), cancellationToken);

    /// <summary>Sounds or stops the buzzer. For the word interfaces, see <see cref="WriteOutputsAsync"/>.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteBuzzerAsync(BuzzerMode mode, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteBuzzer(mode), cancellationToken);

    /// <summary>Switches the alarm output. For the word interfaces, see <see cref="WriteOutputsAsync"/>.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteAlarmOutputAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteAlarmOutput(on), cancellationToken);

    /// <summary>
    /// Writes all three outputs. The word interfaces can do nothing else: a call for one output sends the other two as they
    /// were last written, which at first is the backlight on and the rest off. After a write of unknown outcome, it fails as
    /// <see cref="ErrorKind.Invalid"/> until that output has been written again.
    /// </summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteOutputsAsync(
        bool backlight, bool alarm, BuzzerMode buzzer, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteOutputs(backlight, alarm, buzzer), cancellationToken);

    /// <summary>Erases the display history.</summary>
    /// <remarks>Destructive: it needs <c>allow-destructive = on</c>.</remarks>
    public Task EraseHistoryAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new EraseHistory(), cancellationToken);

    /// <summary>Sets our DM words from 0 to 9999 as they are, without the command and strobe rules. SYSMAC WAY only.</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteDmAsync(int address, IEnumerable<ushort> words, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteDm(address, [.. words]), cancellationToken);

    /// <summary>Tries the driver's assumptions on the terminal, and says what it has shown of each. It only reads.</summary>
    /// <param name="transfer">Whether to try an online transfer too, for which the terminal leaves RUN for some seconds.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public Task<IReadOnlyList<Finding>> FirstContactAsync(bool transfer = false, CancellationToken cancellationToken = default) =>
        CallAsync(new FirstContact(transfer), cancellationToken);
}
