namespace Multidrop.Melsec;

/// <summary>
/// A MELSEC CPU behind an Ethernet module. Addresses are typed as in a ladder program: <c>D100</c>, <c>X1F</c>, <c>TN5</c>. Runs
/// longer than one request allows are split, and a split write that fails says how far it got. For floats, 32-bit numbers and
/// text, use <see cref="DeviceClient.ReadAsync{T}"/> and <see cref="DeviceClient.WriteAsync"/>. A refusal's
/// <see cref="MultidropException.Code"/> is the end code, or for end code 5B that with its abnormal code, as in 0x5B10.
/// </summary>
public sealed partial class MelsecClient : DeviceClient
{
    internal MelsecClient(DeviceHandle device)
        : base(device)
    {
    }

    /// <summary>Reads bit devices (command 00), 256 to a request.</summary>
    public Task<bool[]> ReadBitsAsync(string address, int count, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadBits(address, count), cancellationToken);

    /// <summary>
    /// Reads word devices (command 01), 256 to a request. Bit devices are read 16 to a word from a multiple of 16, the lowest
    /// number in the lowest bit.
    /// </summary>
    public Task<ushort[]> ReadWordsAsync(string address, int count, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadWords(address, count), cancellationToken);

    /// <summary>Writes bit devices (command 02), 256 to a request. A repeatable write.</summary>
    public Task WriteBitsAsync(string address, IEnumerable<bool> values, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteBits(address, [.. values]), cancellationToken);

    /// <summary>Writes word devices (command 03), 256 to a request; or words of bit devices, 40. A repeatable write.</summary>
    public Task WriteWordsAsync(string address, IEnumerable<ushort> values, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteWords(address, [.. values]), cancellationToken);

    /// <summary>
    /// Sets and resets unrelated bit devices in the given order (command 04), 80 to a request. A repeatable write.
    /// </summary>
    public Task WriteRandomBitsAsync(IEnumerable<(string Address, bool Value)> writes, CancellationToken cancellationToken = default)
    {
        var all = writes.ToList();
        return CallAsync(
            new WriteRandomBits(all.ConvertAll(one => one.Address), all.ConvertAll(one => one.Value)), cancellationToken);
    }

    /// <summary>
    /// Writes unrelated words in the given order, 40 to a request: either devices (command 05), or extension file registers
    /// such as <c>ER2-70</c> (command 19). A repeatable write.
    /// </summary>
    public Task WriteRandomWordsAsync(
        IEnumerable<(string Address, ushort Value)> writes, CancellationToken cancellationToken = default)
    {
        var all = writes.ToList();
        return CallAsync(
            new WriteRandomWords(all.ConvertAll(one => one.Address), all.ConvertAll(one => one.Value)), cancellationToken);
    }

    /// <summary>
    /// Reads up to 40 unrelated bit devices with one request (command 08). The list is registered first (command 06) when it is
    /// new, after a reconnect or a reset of the CPU, and each time if other stations share the link.
    /// </summary>
    public Task<bool[]> MonitorBitsAsync(IEnumerable<string> addresses, CancellationToken cancellationToken = default) =>
        CallAsync(new MonitorBits([.. addresses]), cancellationToken);

    /// <summary>
    /// As <see cref="MonitorBitsAsync"/>, for up to 20 words: either devices (commands 07 and 09), or extension file registers
    /// such as <c>ER2-70</c> (commands 1A and 1B).
    /// </summary>
    public Task<ushort[]> MonitorWordsAsync(IEnumerable<string> addresses, CancellationToken cancellationToken = default) =>
        CallAsync(new MonitorWords([.. addresses]), cancellationToken);

    /// <summary>
    /// Reads extension file registers 0 to 8191 of a block (command 17). A missing block may give rubbish, not an error.
    /// </summary>
    public Task<ushort[]> ReadExtensionRegistersAsync(
        int block, int register, int count, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadExtensionRegisters(block, register, count), cancellationToken);

    /// <summary>
    /// Writes extension file registers of a block (command 18). A write to a missing block can corrupt the CPU's memory; the
    /// setting <c>extension-blocks</c> guards against that. A repeatable write.
    /// </summary>
    public Task WriteExtensionRegistersAsync(
        int block, int register, IEnumerable<ushort> values, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteExtensionRegisters(block, register, [.. values]), cancellationToken);

    /// <summary>
    /// On an AnA or AnU, reads extension file registers by the number (block - 1) * 8192 + register (command 3B).
    /// </summary>
    public Task<ushort[]> ReadDirectRegistersAsync(int number, int count, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadDirectRegisters(number, count), cancellationToken);

    /// <summary>Writes extension file registers as <see cref="ReadDirectRegistersAsync"/> numbers them (command 3C).</summary>
    /// <remarks>A repeatable write.</remarks>
    public Task WriteDirectRegistersAsync(
        int number, IEnumerable<ushort> values, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteDirectRegisters(number, [.. values]), cancellationToken);

    /// <summary>Reads a special module's buffer memory (command 0E).</summary>
    /// <param name="module">The module's last I/O address without its last hex digit: 0x13 for 120 to 13F.</param>
    /// <param name="address">In bytes: twice the address of FROM and TO, plus the base of the module's type.</param>
    /// <param name="count">How many bytes; 256 go in a request.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public Task<byte[]> ReadSpecialModuleAsync(
        int module, int address, int count, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadSpecialModule(module, address, count), cancellationToken);

    /// <summary>
    /// Writes a special module's buffer memory (command 0F), addressed as in <see cref="ReadSpecialModuleAsync"/>.
    /// </summary>
    /// <remarks>A repeatable write, 256 bytes to a request.</remarks>
    public Task WriteSpecialModuleAsync(
        int module, int address, ReadOnlyMemory<byte> data, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteSpecialModule(module, address, data.ToArray()), cancellationToken);

    /// <summary>
    /// Lifts a remote STOP (command 13). The CPU then does what its key switch says, and clears devices if M9016 or M9017 is on.
    /// An unrepeatable write.
    /// </summary>
    public Task RunCpuAsync(CancellationToken cancellationToken = default) => CallAsync(new RunCpu(), cancellationToken);

    /// <summary>
    /// Stops the CPU (command 14). Destructive. If it holds the module, and its program has not allowed communication in STOP,
    /// every connection closes and the CPU has to be reset at the cabinet.
    /// </summary>
    public Task StopCpuAsync(CancellationToken cancellationToken = default) => CallAsync(new StopCpu(), cancellationToken);

    /// <summary>Reads the CPU's type (command 15). It does not show the ranges of its devices.</summary>
    public Task<MelsecIdentity> ReadIdentityAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadIdentity(), cancellationToken);

    /// <summary>Has the module, not the CPU, send back 1 to 256 bytes (command 16). A read; any other echo fails it.</summary>
    public Task<byte[]> SendLoopbackAsync(ReadOnlyMemory<byte> data, CancellationToken cancellationToken = default) =>
        CallAsync(new SendLoopback(data.ToArray()), cancellationToken);

    /// <summary>
    /// Hands 1 to 1017 words (508 in ASCII) to the PLC program, and ends when that has taken them. An unrepeatable write. What
    /// the PLC sends arrives as the event <c>buffer-received</c>.
    /// </summary>
    public Task SendFixedBufferAsync(IEnumerable<ushort> words, CancellationToken cancellationToken = default) =>
        CallAsync(new SendFixedBuffer([.. words]), cancellationToken);

    /// <summary>
    /// With <c>procedure = off</c>: sends 1 to 2046 bytes, and ends when they have left. Nothing confirms them. What the PLC sends
    /// arrives as the event <c>raw-buffer-received</c>. An unrepeatable write.
    /// </summary>
    public Task SendRawBufferAsync(ReadOnlyMemory<byte> data, CancellationToken cancellationToken = default) =>
        CallAsync(new SendRawBuffer(data.ToArray()), cancellationToken);

    /// <summary>Reads words 0 to 6143 of the module's random-access buffer, 1017 to a request (508 in ASCII).</summary>
    public Task<ushort[]> ReadRandomAccessBufferAsync(int address, int count, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadRandomAccessBuffer(address, count), cancellationToken);

    /// <summary>
    /// Writes words of the module's random-access buffer, which all hosts and the PLC program share without a lock.
    /// </summary>
    /// <remarks>A repeatable write, to words 0 to 6143.</remarks>
    public Task WriteRandomAccessBufferAsync(
        int address, IEnumerable<ushort> values, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteRandomAccessBuffer(address, [.. values]), cancellationToken);
}
