namespace Multidrop.Modbus;

/// <summary>
/// A Modbus station, by wire addresses from 0. Runs longer than one request allows are split. For floats, 32-bit
/// numbers and text, use <see cref="DeviceClient.ReadAsync{T}"/> and <see cref="DeviceClient.WriteAsync"/>. On a device with
/// station 0, writes are broadcasts and end when they have left.
/// </summary>
public sealed class ModbusClient : DeviceClient, IPassesReads
{
    internal ModbusClient(DeviceHandle device)
        : base(device)
    {
    }

    /// <summary>Reads coils with function 1.</summary>
    public Task<bool[]> ReadCoilsAsync(int address, int count, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadCoils(address, count), cancellationToken);

    /// <summary>Reads discrete inputs with function 2.</summary>
    public Task<bool[]> ReadDiscreteInputsAsync(int address, int count, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadDiscreteInputs(address, count), cancellationToken);

    /// <summary>Reads holding registers with function 3.</summary>
    public Task<ushort[]> ReadHoldingRegistersAsync(int address, int count, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadHoldingRegisters(address, count), cancellationToken);

    /// <summary>Reads input registers with function 4.</summary>
    public Task<ushort[]> ReadInputRegistersAsync(int address, int count, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadInputRegisters(address, count), cancellationToken);

    /// <summary>Writes one coil with function 5. A repeatable write.</summary>
    public Task WriteCoilAsync(int address, bool value, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteCoils(address, [value], AsMany: false), cancellationToken);

    /// <summary>Writes one holding register with function 6. A repeatable write.</summary>
    public Task WriteRegisterAsync(int address, ushort value, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteRegisters(address, [value], AsMany: false), cancellationToken);

    /// <summary>
    /// Writes coils with function 15. A repeatable write; if it is split and fails, the error says how far it got.
    /// </summary>
    public Task WriteCoilsAsync(int address, IEnumerable<bool> values, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteCoils(address, [.. values]), cancellationToken);

    /// <summary>
    /// Writes holding registers with function 16. A repeatable write; if it is split and fails, the error says how far it got.
    /// </summary>
    public Task WriteRegistersAsync(int address, IEnumerable<ushort> values, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteRegisters(address, [.. values]), cancellationToken);

    /// <summary>Tries the settings by reading <c>max-read</c> registers from one that reading does not clear.</summary>
    public Task<IReadOnlyList<Finding>> FirstContactAsync(
        string address = "hr:0", CancellationToken cancellationToken = default) =>
        CallAsync(new FirstContact(address), cancellationToken);

    /// <summary>
    /// Changes some bits of a holding register with function 22: it keeps those of <paramref name="andMask"/>, and takes the
    /// others from <paramref name="orMask"/>. A repeatable write.
    /// </summary>
    public Task MaskWriteRegisterAsync(
        int address, ushort andMask, ushort orMask, CancellationToken cancellationToken = default) =>
        CallAsync(new MaskWriteRegister(address, andMask, orMask), cancellationToken);

    /// <summary>Writes holding registers and then reads some, in one request of function 23. A repeatable write.</summary>
    public Task<ushort[]> ReadWriteRegistersAsync(
        int readAddress, int readCount, int writeAddress, IEnumerable<ushort> values,
        CancellationToken cancellationToken = default) =>
        CallAsync(new ReadWriteRegisters(readAddress, readCount, writeAddress, [.. values]), cancellationToken);

    /// <summary>Reads a queue with function 24. That may empty it, so it counts as an unrepeatable write.</summary>
    public Task<ushort[]> ReadFifoAsync(int address, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadFifo(address), cancellationToken);

    /// <summary>Reads up to 124 registers of a file with function 20.</summary>
    public Task<ushort[]> ReadFileRecordAsync(
        ushort file, ushort record, int count, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadFileRecord(file, record, count), cancellationToken);

    /// <summary>Writes up to 122 registers of a file with function 21. A repeatable write.</summary>
    public Task WriteFileRecordAsync(
        ushort file, ushort record, IEnumerable<ushort> values, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteFileRecord(file, record, [.. values]), cancellationToken);

    /// <summary>Reads the eight status bits with function 7.</summary>
    public Task<byte> ReadExceptionStatusAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadExceptionStatus(), cancellationToken);

    /// <summary>Reads with function 8: the echo of the data (0), the diagnostic register (2) or a counter (11 to 18).</summary>
    public Task<ushort> ReadDiagnosticAsync(ushort subFunction, ushort data = 0, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadDiagnostic(subFunction, data), cancellationToken);

    /// <summary>Clears the counters and the diagnostic register with function 8. An unrepeatable write.</summary>
    public Task ClearCountersAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ClearCounters(), cancellationToken);

    /// <summary>
    /// Sends any sub-function of function 8, as an unrepeatable write. 1, 3 and 4 can cut the station off, and are
    /// destructive. 4 gets no reply, and returns 0.
    /// </summary>
    public Task<ushort> DiagnoseAsync(ushort subFunction, ushort data = 0, CancellationToken cancellationToken = default) =>
        CallAsync(new Diagnose(subFunction, data), cancellationToken);

    /// <summary>Reads the event counter with function 11.</summary>
    public Task<ModbusEventCounter> ReadEventCounterAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadEventCounter(), cancellationToken);

    /// <summary>Reads the station's description with function 17, in the vendor's own layout.</summary>
    public Task<byte[]> ReportServerIdAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReportServerId(), cancellationToken);

    /// <summary>
    /// Reads with function 43/14: <c>vendor</c>, <c>product-code</c>, <c>revision</c>, and what else the level holds.
    /// </summary>
    public Task<IReadOnlyDictionary<string, string>> ReadIdentificationAsync(
        IdentificationLevel level = IdentificationLevel.Basic, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadIdentification(level), cancellationToken);

    /// <summary>
    /// Sends a function of the vendor's own as an unrepeatable write, and returns what follows the reply's function code.
    /// Give <paramref name="replyLength"/>, the number of those bytes, if it is known.
    /// </summary>
    public Task<byte[]> RawRequestAsync(
        int function, ReadOnlyMemory<byte> data, int? replyLength = null, CancellationToken cancellationToken = default) =>
        CallAsync(new RawRequest(function, data.ToArray(), replyLength), cancellationToken);

    Task<byte[]> IPassesReads.PassAsync(PassRead read, CancellationToken cancellation) => CallAsync(read, cancellation);
}
