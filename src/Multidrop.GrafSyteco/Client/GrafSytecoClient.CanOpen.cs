namespace Multidrop.GrafSyteco;

// What only a panel with can = canopen has.
public sealed partial class GrafSytecoClient
{
    /// <summary>
    /// Starts, stops or resets the node, or every node on the bus. A reset waits for the boot-up. A node that is stopped here
    /// is not started again by itself. Resetting a node is destructive, and so is all but a start when it goes to all nodes. An
    /// unrepeatable write.
    /// </summary>
    public Task SendNmtAsync(NmtCommand command, bool all = false, CancellationToken cancellationToken = default) =>
        CallAsync(new SendNmt(command, all), cancellationToken);

    /// <summary>Guards the node once. The first time also arms the panel's own watch on the host. A read.</summary>
    public Task<CanOpenState> ReadNodeStateAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadNodeState(), cancellationToken);

    /// <summary>
    /// Reads the 1 to 4 bytes of an entry of the dictionary, low byte first; the address <c>sdo:INDEX:SUB</c> gives them as a
    /// value. An abort is a refusal with the abort code. A read.
    /// </summary>
    public Task<byte[]> ReadObjectAsync(int index, int subIndex = 0, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadObject(index, subIndex), cancellationToken);

    /// <summary>
    /// Writes an entry of 1 to 4 bytes, low byte first. The manual lists none that can be written. A repeatable write.
    /// </summary>
    public Task WriteObjectAsync(
        int index, int subIndex, ReadOnlyMemory<byte> data, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteObject(index, subIndex, data.ToArray()), cancellationToken);

    /// <summary>
    /// For a master panel: sends the boot-up, or an empty emergency, of a node from 1 to 127, and waits until the panel starts
    /// that node. A repeatable write.
    /// </summary>
    public Task AnnounceNodeAsync(int node, bool byEmergency = false, CancellationToken cancellationToken = default) =>
        CallAsync(new AnnounceNode(node, byEmergency), cancellationToken);

    /// <summary>
    /// For a master panel: sends a node's PDO. Its first four bytes become the variable 384 + node, and the rest the variable
    /// 2384 + node. A repeatable write.
    /// </summary>
    public Task SendPdoAsync(int node, ReadOnlyMemory<byte> data, CancellationToken cancellationToken = default) =>
        CallAsync(new SendPdo(node, data.ToArray()), cancellationToken);
}
