namespace Multidrop.GrafSyteco;

/// <summary>
/// What a panel can be told by telegrams and through a memory image alike. A panel acknowledges none of it: a call ends when
/// the telegram has left or the flag is set.
/// </summary>
public abstract class GrafSytecoPanelClient : DeviceClient
{
    private protected GrafSytecoPanelClient(DeviceHandle device)
        : base(device)
    {
    }

    /// <summary>Activates a page, 1 to 9999.</summary>
    public Task ShowPageAsync(int page, CancellationToken cancellationToken = default) =>
        CallAsync(new ShowPage(page), cancellationToken);

    /// <summary>Shows a page, 1 to 9999, at once and on top, whatever the operator is doing.</summary>
    public Task ShowPriorityPageAsync(int page, CancellationToken cancellationToken = default) =>
        CallAsync(new ShowPriorityPage(page), cancellationToken);

    /// <summary>Deactivates a page or a priority page.</summary>
    public Task HidePageAsync(int page, CancellationToken cancellationToken = default) =>
        CallAsync(new HidePage(page), cancellationToken);

    /// <summary>Activates a message, 1 to 9999.</summary>
    public Task ShowMessageAsync(int message, CancellationToken cancellationToken = default) =>
        CallAsync(new ShowMessage(message), cancellationToken);

    /// <summary>Deactivates a message.</summary>
    public Task HideMessageAsync(int message, CancellationToken cancellationToken = default) =>
        CallAsync(new HideMessage(message), cancellationToken);

    /// <summary>Switches one of the LEDs 1 to 64.</summary>
    public Task WriteLedAsync(int led, bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteLed(led, on), cancellationToken);

    /// <summary>Changes a group, 0 to 7, of eight LEDs. Bit 0 of the mask is the LED 8 × group + 1.</summary>
    public Task WriteLedsAsync(
        int group, int mask, LedMode mode = LedMode.Assign, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteLeds(group, mask, mode), cancellationToken);

    /// <summary>Switches all LEDs off.</summary>
    public Task ClearLedsAsync(CancellationToken cancellationToken = default) => CallAsync(new ClearLeds(), cancellationToken);

    /// <summary>Sets a parameter, within the limits that <see cref="PanelParameter"/> gives.</summary>
    public Task WriteParameterAsync(PanelParameter parameter, int value, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteParameter(parameter, value), cancellationToken);

    /// <summary>Switches the alarm output.</summary>
    public Task WriteAlarmOutputAsync(bool on, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteParameter(PanelParameter.AlarmOutput, on ? 1 : 0), cancellationToken);

    /// <summary>Chooses the keys that work the menus, by their numbers.</summary>
    public Task WriteMenuKeysAsync(
        int escape, int left, int right, int down, int up, int enter, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteMenuKeys(escape, left, right, down, up, enter), cancellationToken);
}
