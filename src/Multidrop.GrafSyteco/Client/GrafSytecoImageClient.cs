namespace Multidrop.GrafSyteco;

/// <summary>The five runs of words in a memory image. A handle is an offset in words into one of them.</summary>
public enum VariableKind
{
    /// <summary>What the panel displays; the address <c>var:HANDLE</c>.</summary>
    Actual,

    /// <summary>What the operator enters; <c>set:HANDLE</c>.</summary>
    SetPoint,

    /// <summary>The least that may be entered; <c>lower:HANDLE</c>.</summary>
    LowerLimit,

    /// <summary>The most that may be entered; <c>upper:HANDLE</c>.</summary>
    UpperLimit,

    /// <summary>What one press of up or down changes; <c>step:HANDLE</c>.</summary>
    Step,
}

/// <summary>The status that a panel writes into its memory image.</summary>
/// <param name="Page">The page on the screen.</param>
/// <param name="Message">The message on the screen; 0 if there is none.</param>
/// <param name="State">What the operator is doing.</param>
/// <param name="ActivePages">How many pages are active.</param>
/// <param name="ActiveMessages">How many messages are active.</param>
public sealed record ImageStatus(int Page, int Message, PanelState State, int ActivePages, int ActiveMessages);

/// <summary>
/// A panel that is master over a memory image: Request/Response, FX, S5 or DIGSYplus. Variables are addresses, such as
/// <c>var:7</c>. A page, message or LED that has a flag is called by it; everything else goes through the gateway, and such a
/// call ends when the panel has taken it.
/// </summary>
public sealed class GrafSytecoImageClient : GrafSytecoPanelClient
{
    internal GrafSytecoImageClient(DeviceHandle device)
        : base(device)
    {
    }

    /// <summary>Reads the status that the panel last wrote.</summary>
    public Task<ImageStatus> ReadStatusAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadImageStatus(), cancellationToken);

    /// <summary>Reads the numbers of the keys that are held. <see cref="PanelKeys"/> has their names.</summary>
    public Task<int[]> ReadKeysAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadImageKeys(), cancellationToken);

    /// <summary>Reads the numbers of the LEDs whose flags are set.</summary>
    public Task<int[]> ReadLedsAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadImageLeds(), cancellationToken);

    /// <summary>Sends 32 bits through the gateway to a variable inside the panel, rather than to the image.</summary>
    public Task SendVariableAsync(int handle, int value, CancellationToken cancellationToken = default) =>
        CallAsync(new SendVariable(handle, value), cancellationToken);

    /// <summary>Has the panel send up to eight bytes on its CAN bus, with an identifier from 1 to 0x7FF.</summary>
    public Task SendCanFrameAsync(int identifier, byte[] data, CancellationToken cancellationToken = default) =>
        CallAsync(new SendCanFrame(identifier, [.. data]), cancellationToken);

    /// <summary>Sends a telegram, D0 first. Only the gateway of a DIGSYplus takes every one, and no answer comes back.</summary>
    public Task SendTelegramAsync(byte[] bytes, CancellationToken cancellationToken = default) =>
        CallAsync(new SendTelegram([.. bytes]), cancellationToken);
}
