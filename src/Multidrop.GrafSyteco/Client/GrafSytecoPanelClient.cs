namespace Multidrop.GrafSyteco;

/// <summary>
/// What a panel can be asked and told by telegrams and through a memory image alike. A panel acknowledges no command: a call
/// ends when the telegram has left or the flag is set.
/// </summary>
public abstract class GrafSytecoPanelClient : DeviceClient
{
    private protected GrafSytecoPanelClient(DeviceHandle device)
        : base(device)
    {
    }

    /// <summary>Reads the page and message on the screen, and what the operator is doing. A read.</summary>
    public Task<PanelStatus> ReadStatusAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadStatus(), cancellationToken);

    /// <summary>Reads the numbers of the keys that are held. <see cref="PanelKeys"/> has their names. A read.</summary>
    public Task<int[]> ReadKeysAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadKeys(), cancellationToken);

    /// <summary>
    /// Reads the numbers of the LEDs that are on; through a memory image, of those whose flags are set. A read.
    /// </summary>
    public Task<int[]> ReadLedsAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadLeds(), cancellationToken);

    /// <summary>Activates a page, 1 to 9999, or 0 where that has a call flag. A repeatable write.</summary>
    public Task ShowPageAsync(int page, CancellationToken cancellationToken = default) =>
        CallAsync(new ShowPage(page), cancellationToken);

    /// <summary>Shows a page at once and on top, whatever the operator is doing. A repeatable write.</summary>
    public Task ShowPriorityPageAsync(int page, CancellationToken cancellationToken = default) =>
        CallAsync(new ShowPriorityPage(page), cancellationToken);

    /// <summary>Deactivates a page or a priority page. A repeatable write.</summary>
    public Task HidePageAsync(int page, CancellationToken cancellationToken = default) =>
        CallAsync(new HidePage(page), cancellationToken);

    /// <summary>Activates a message, 1 to 9999. A repeatable write.</summary>
    public Task ShowMessageAsync(int message, CancellationToken cancellationToken = default) =>
        CallAsync(new ShowMessage(message), cancellationToken);

    /// <summary>Deactivates a message. A repeatable write.</summary>
    public Task HideMessageAsync(int message, CancellationToken cancellationToken = default) =>
        CallAsync(new HideMessage(message), cancellationToken);

    /// <summary>Switches one of the LEDs 1 to 64. A repeatable write.</summary>
    public Task WriteLedAsync(int led, bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteLed(led, on), cancellationToken);

    /// <summary>Changes a group, 0 to 7, of eight LEDs. Bit 0 of the mask is the LED 8 × group + 1. A repeatable write.</summary>
    public Task WriteLedsAsync(
        int group, int mask, LedMaskMode mode = LedMaskMode.Assign, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteLeds(group, mask, mode), cancellationToken);

    /// <summary>Switches all LEDs off. A repeatable write.</summary>
    public Task ClearLedsAsync(CancellationToken cancellationToken = default) => CallAsync(new ClearLeds(), cancellationToken);

    /// <summary>Sets a parameter, within the limits that <see cref="PanelParameter"/> gives. A repeatable write.</summary>
    public Task WriteParameterAsync(PanelParameter parameter, int value, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteParameter(parameter, value), cancellationToken);

    /// <summary>Switches the alarm output. A repeatable write.</summary>
    public Task WriteAlarmOutputAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteAlarmOutput(on), cancellationToken);

    /// <summary>Sets the brightness, 0 to 7. A repeatable write.</summary>
    public Task WriteBacklightAsync(int level, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteBacklight(level), cancellationToken);

    /// <summary>Chooses the keys that work the menus, by their numbers. A repeatable write.</summary>
    public Task WriteMenuKeysAsync(
        int escape, int left, int right, int down, int up, int enter, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteMenuKeys(escape, left, right, down, up, enter), cancellationToken);

    /// <summary>
    /// Sends a telegram of one to eight bytes, D0 first. On a serial line or CAN, what comes back is an event. Through a memory
    /// image nothing comes back, and only a DIGSYplus takes every telegram. An unrepeatable write, and destructive if it
    /// restarts the panel, erases something or is about the project memory.
    /// </summary>
    public Task SendTelegramAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken = default) =>
        CallAsync(new SendTelegram(bytes.ToArray()), cancellationToken);
}
