namespace Multidrop.GrafSyteco;

/// <summary>
/// A panel with the driver <c>graf-syteco</c>. Keys, set points and the like come from <see cref="Plant.Events"/>. After the
/// panel has restarted, the parameters, LEDs, pages and messages that were set here are sent again.
/// </summary>
public sealed partial class GrafSytecoClient : GrafSytecoPanelClient
{
    internal GrafSytecoClient(DeviceHandle device)
        : base(device)
    {
    }

    /// <summary>
    /// Sends the 32 bits of the variable with a handle from 0 to 65500. Its type and decimal point are in the panel's project.
    /// </summary>
    public Task WriteVariableAsync(int handle, int value, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteVariable(handle, value), cancellationToken);

    /// <summary>Reads the 32 bits of an internal variable. The panel does not answer for any other handle.</summary>
    public Task<int> ReadVariableAsync(int handle, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadVariable(handle), cancellationToken);

    /// <summary>
    /// Sets what the panel gets when it asks for a handle; with null it gets nothing. Nothing is sent now, so this works while
    /// the panel is offline.
    /// </summary>
    public Task OfferVariableAsync(int handle, int? value, CancellationToken cancellationToken = default) =>
        CallAsync(new OfferVariable(handle, value), cancellationToken);

    /// <summary>Reads the page and message on the screen, and what the operator is doing.</summary>
    public Task<PanelStatus> ReadStatusAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadStatus(), cancellationToken);

    /// <summary>Switches the panel's own reports, which become <c>status</c> events, on or off.</summary>
    public Task ReportStatusAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new ReportStatus(on), cancellationToken);

    /// <summary>Reads the numbers of the keys that are held. <see cref="PanelKeys"/> has their names.</summary>
    public Task<int[]> ReadKeysAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadKeys(), cancellationToken);

    /// <summary>Reads the numbers of the LEDs that are on.</summary>
    public Task<int[]> ReadLedsAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadLeds(), cancellationToken);

    /// <summary>Reads whether the alarm output is on.</summary>
    public Task<bool> ReadAlarmOutputAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadAlarmOutput(), cancellationToken);

    /// <summary>Reads the version of the BIOS or TOS, or six characters of USERDATA from an offset of up to 253.</summary>
    public Task<string> ReadVersionAsync(VersionPart part, int offset = 0, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadVersion(part, offset), cancellationToken);

    /// <summary>Reads the clock. One that holds no date fails as <see cref="ErrorKind.BadFrame"/>.</summary>
    public Task<PanelClock> ReadClockAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadClock(), cancellationToken);

    /// <summary>
    /// Sets the clock to a local time in the years 2000 to 2099. The weekday is the date's unless it is given.
    /// </summary>
    public Task WriteClockAsync(DateTime time, DayOfWeek? weekday = null, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteClock(time, weekday), cancellationToken);

    /// <summary>Reads the seconds that the panel has run, a number of 40 bits.</summary>
    public Task<long> ReadRuntimeAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadRuntime(), cancellationToken);

    /// <summary>
    /// Sounds the buzzer: steadily with no times, once with an on-time, or up to 255 times with both. Times go in steps of 10
    /// ms up to 2.55 s.
    /// </summary>
    public Task SoundBuzzerAsync(
        BuzzerVolume volume, TimeSpan onTime = default, TimeSpan offTime = default, int count = 0,
        CancellationToken cancellationToken = default) =>
        CallAsync(new SoundBuzzer(volume, onTime, offTime, count), cancellationToken);

    /// <summary>Opens a page as a menu, with the cursor on an item or set point.</summary>
    public Task OpenMenuAsync(int page, CancellationToken cancellationToken = default) =>
        CallAsync(new OpenMenu(page), cancellationToken);

    /// <summary>Leaves all menus.</summary>
    public Task CloseMenusAsync(CancellationToken cancellationToken = default) => CallAsync(new CloseMenus(), cancellationToken);

    /// <summary>Works a menu as a key would. The key is a name from <see cref="PanelKeys"/>, or its number as text.</summary>
    public Task PressKeyAsync(string key, CancellationToken cancellationToken = default) =>
        CallAsync(new PressKey(key), cancellationToken);

    /// <summary>Types up to 255 ASCII characters as a keyboard would, on an ITS 7x or AT panel.</summary>
    public Task TypeTextAsync(string text, CancellationToken cancellationToken = default) =>
        CallAsync(new TypeText(text), cancellationToken);

    /// <summary>
    /// Reads the cursor's place. With <paramref name="follow"/> each later move is a <c>cursor</c> event, until a read without
    /// it.
    /// </summary>
    public Task<PanelCursor> ReadCursorAsync(bool follow = false, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadCursor(follow), cancellationToken);

    /// <summary>Moves the cursor, if the page has that place and the operator is idle, in a menu or at a set point.</summary>
    public Task WriteCursorAsync(PanelCursor cursor, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteCursor(cursor.Mode, cursor.Column, cursor.Row, cursor.Number, cursor.Function), cancellationToken);

    /// <summary>Shifts part of an AT panel's screen.</summary>
    public Task MoveAreaAsync(AreaMove move, CancellationToken cancellationToken = default) =>
        CallAsync(new MoveArea(move.FromX, move.FromY, move.ToX, move.ToY, move.Width, move.Height, move.Layer), cancellationToken);

    /// <summary>Sends the remembered parameters, LEDs, pages and messages again, as after a restart.</summary>
    public Task RestoreDisplayAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new RestoreDisplay(), cancellationToken);

    /// <summary>Has the panel start its CAN controller anew.</summary>
    public Task InitCanAsync(CancellationToken cancellationToken = default) => CallAsync(new InitCan(), cancellationToken);

    /// <summary>Sends any telegram of one to eight bytes, D0 first. What comes back is an event.</summary>
    public Task SendTelegramAsync(byte[] bytes, CancellationToken cancellationToken = default) =>
        CallAsync(new SendTelegram([.. bytes]), cancellationToken);

    /// <summary>Draws or erases a shape.</summary>
    public Task DrawAsync(Drawing drawing, CancellationToken cancellationToken = default) => CallAsync(
        new Draw(
            drawing.Shape, drawing.X1, drawing.Y1, drawing.X2, drawing.Y2,
            drawing.Erase, drawing.Blink, drawing.Inverse, drawing.Dynamic, drawing.Direct),
        cancellationToken);
}
