namespace Multidrop.GrafSyteco;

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

    /// <summary>
    /// Sends 32 bits through the gateway to a variable inside the panel, rather than to the image. A repeatable write.
    /// </summary>
    public Task SendVariableAsync(int handle, int value, CancellationToken cancellationToken = default) =>
        CallAsync(new SendVariable(handle, value), cancellationToken);

    /// <summary>
    /// Has the panel send up to eight bytes on its CAN bus, with an identifier from 1 to 0x7FF. An unrepeatable write.
    /// </summary>
    public Task SendCanFrameAsync(int identifier, ReadOnlyMemory<byte> data, CancellationToken cancellationToken = default) =>
        CallAsync(new SendCanFrame(identifier, data.ToArray()), cancellationToken);

    /// <summary>Tries the driver's assumptions on the device, and says what it has shown of each. It only reads.</summary>
    public Task<IReadOnlyList<Finding>> FirstContactAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ImageFirstContact(), cancellationToken);
}
