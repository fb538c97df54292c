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
    /// A repeatable write.
    /// </summary>
    public Task WriteVariableAsync(int handle, int value, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteVariable(handle, value), cancellationToken);

    /// <summary>
    /// Reads the 32 bits of the internal variable with a handle from 0 to 65500. The panel does not answer for any other
    /// handle. A read.
    /// </summary>
    public Task<int> ReadVariableAsync(int handle, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadVariable(handle), cancellationToken);

    /// <summary>
    /// Sets what the panel gets when it asks for a handle; with null it gets nothing. Nothing is sent now, so this works while
    /// the panel is offline. A repeatable write.
    /// </summary>
    public Task OfferVariableAsync(int handle, int? value, CancellationToken cancellationToken = default) =>
        CallAsync(new OfferVariable(handle, value), cancellationToken);

    /// <summary>Switches the panel's own reports, which become <c>status</c> events, on or off. A repeatable write.</summary>
    public Task WriteStatusReportsAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteStatusReports(on), cancellationToken);

    /// <summary>Reads whether the alarm output is on. A read.</summary>
    public Task<bool> ReadAlarmOutputAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadAlarmOutput(), cancellationToken);

    /// <summary>Reads the versions of the BIOS and the TOS, and the start of the project's USERDATA. A read.</summary>
    public Task<PanelIdentity> ReadIdentityAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadIdentity(), cancellationToken);

    /// <summary>Reads six characters of the project's USERDATA, from an offset of 0 to 253 on. A read.</summary>
    public Task<string> ReadUserDataAsync(int offset, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadUserData(offset), cancellationToken);

    /// <summary>Reads the clock. One that holds no date fails as <see cref="ErrorKind.BadFrame"/>. A read.</summary>
    public Task<PanelClock> ReadClockAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadClock(), cancellationToken);

    /// <summary>
    /// Sets the clock to a local time in the years 2000 to 2099. The weekday is the date's unless it is given. An unrepeatable
    /// write.
    /// </summary>
    public Task WriteClockAsync(DateTime time, DayOfWeek? weekday = null, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteClock(time, weekday), cancellationToken);

    /// <summary>Reads how long the panel has run in all, in whole seconds. A read.</summary>
    public async Task<TimeSpan> ReadRuntimeAsync(CancellationToken cancellationToken = default) =>
        TimeSpan.FromSeconds(await CallAsync(new ReadRuntime(), cancellationToken).ConfigureAwait(false));

    /// <summary>
    /// Sounds the buzzer: steadily with no times, once with an on-time, or up to 255 times with both. Times go in steps of 10
    /// ms up to 2.55 s. An unrepeatable write.
    /// </summary>
    public Task WriteBuzzerAsync(
        BuzzerVolume volume, TimeSpan onTime = default, TimeSpan offTime = default, int count = 0,
        CancellationToken cancellationToken = default) =>
        CallAsync(new WriteBuzzer(volume, onTime, offTime, count), cancellationToken);

    /// <summary>Opens a page, 1 to 9999, as a menu, with the cursor on an item or set point. An unrepeatable write.</summary>
    public Task ShowMenuAsync(int page, CancellationToken cancellationToken = default) =>
        CallAsync(new ShowMenu(page), cancellationToken);

    /// <summary>Leaves all menus. A repeatable write.</summary>
    public Task HideMenusAsync(CancellationToken cancellationToken = default) => CallAsync(new HideMenus(), cancellationToken);

    /// <summary>
    /// Works a menu as a key would. The key is a name from <see cref="PanelKeys"/>, or its number as text. An unrepeatable
    /// write.
    /// </summary>
    public Task PressKeyAsync(string key, CancellationToken cancellationToken = default) =>
        CallAsync(new PressKey(key), cancellationToken);

    /// <summary>Types up to 255 ASCII characters as a keyboard would, on an ITS 7x or AT panel. An unrepeatable write.</summary>
    public Task TypeTextAsync(string text, CancellationToken cancellationToken = default) =>
        CallAsync(new TypeText(text), cancellationToken);

    /// <summary>
    /// Reads the cursor's place. With <paramref name="follow"/> each later move is a <c>cursor</c> event, until a read without
    /// it. A read.
    /// </summary>
    public Task<PanelCursor> ReadCursorAsync(bool follow = false, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadCursor(follow), cancellationToken);

    /// <summary>
    /// Moves the cursor, if the page has that place and the operator is idle, in a menu or at a set point. A repeatable write.
    /// </summary>
    public Task MoveCursorAsync(PanelCursor cursor, CancellationToken cancellationToken = default) =>
        CallAsync(new MoveCursor(cursor.Mode, cursor.Column, cursor.Row, cursor.Number, cursor.Function), cancellationToken);

    /// <summary>
    /// Shifts an area in one layer of an AT panel's screen, as for a scrolling trend. The points are its upper left corner
    /// before and after, and all figures are pixels, 0 to 255. An unrepeatable write.
    /// </summary>
    public Task MoveAreaAsync(
        int fromX, int fromY, int toX, int toY, int width, int height, PanelLayer layer = PanelLayer.Static,
        CancellationToken cancellationToken = default) =>
        CallAsync(new MoveArea(fromX, fromY, toX, toY, width, height, layer), cancellationToken);

    /// <summary>
    /// Sends the remembered parameters, LEDs, pages and messages again, as after a restart. A repeatable write.
    /// </summary>
    public Task RestoreDisplayAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new RestoreDisplay(), cancellationToken);

    /// <summary>Has the panel start its CAN controller anew. A repeatable write.</summary>
    public Task InitCanAsync(CancellationToken cancellationToken = default) => CallAsync(new InitCan(), cancellationToken);

    /// <summary>Draws or erases a shape. An unrepeatable write.</summary>
    public Task DrawShapeAsync(PanelDrawing drawing, CancellationToken cancellationToken = default) => CallAsync(
        new DrawShape(
            drawing.Shape, drawing.X1, drawing.Y1, drawing.X2, drawing.Y2,
            drawing.Erases, drawing.Blinks, drawing.IsInverse, drawing.IsDynamic, drawing.IsDirect),
        cancellationToken);

    /// <summary>Tries the driver's assumptions on the device, and says what it has shown of each. It only reads.</summary>
    public Task<IReadOnlyList<Finding>> FirstContactAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new FirstContact(), cancellationToken);
}
