using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Melsec;

/// <summary>
/// An AJ71E71 with the CPU that holds it and the stations that it reaches. All devices of a link share it. It serves eight
/// connections, and keeps the manual's limits. Its events are raised on the line's thread.
/// </summary>
public sealed partial class MelsecSimulator : Simulator, ISimulatedMemory
{
    private const int MostConnections = 8;

    private readonly Dictionary<int, MelsecCpuSimulator> stations = [];
    private readonly List<ModuleConnection> connections = [];
    private readonly List<long> closedAt = [];
    private readonly byte[] randomAccessBuffer = new byte[2 * AddressMap.BufferWords];

    internal MelsecSimulator(Dialect dialect, bool hasProcedure, TimeProvider time)
        : base(time)
    {
        (Dialect, HasProcedure) = (dialect, hasProcedure);
        Cpu = Station(Instruction.LocalStation);
    }

    /// <summary>Raised for each write that is carried out.</summary>
    public event Action<MelsecWrite>? Written;

    /// <summary>Raised when the PLC program takes a fixed buffer with procedure.</summary>
    public event Action<ushort[]>? BufferReceived;

    /// <summary>Raised with what arrives on a connection without procedure, up to 2046 bytes at a time.</summary>
    public event Action<byte[]>? RawBufferReceived;

    /// <summary>Raised with the host's end code for <see cref="SendFixedBuffer"/>, or with 0x70 if none came.</summary>
    public event Action<int>? BufferAnswered;

    /// <summary>The CPU that holds the module, with PC number 255.</summary>
    public MelsecCpuSimulator Cpu { get; }

    /// <summary>How long it thinks before each reply; none at first.</summary>
    public TimeSpan ReplyDelay { get; set; }

    /// <summary>The switch SW7. While it is off, a running CPU refuses writes with end code 55.</summary>
    public bool AllowsWritesInRun { get; set; } = true;

    /// <summary>
    /// Buffer word 496. While it is off, a stop of <see cref="Cpu"/> closes every connection until that runs again.
    /// </summary>
    public bool CommunicatesInStop { get; set; } = true;

    /// <summary>Whether the PLC program takes fixed buffers. If not, or in STOP, they are dropped without a reply.</summary>
    public bool TakesBuffers { get; set; } = true;

    /// <summary>
    /// How long it waits for the rest of a frame before it closes the connection, and for the answer to a fixed buffer;
    /// 30 s at first.
    /// </summary>
    public TimeSpan ResponseTime { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// How long a closed TCP connection's place stays taken. None at first; a real module needs 500 ms or more.
    /// </summary>
    public TimeSpan ReopenDelay { get; set; }

    internal Dialect Dialect { get; }

    internal bool HasProcedure { get; }

    internal bool IsShut => !CommunicatesInStop && !Cpu.IsRunning;

    /// <summary>
    /// The value at an address of <see cref="Cpu"/>, or of the random-access buffer. Other CPUs are at <see cref="Station"/>.
    /// </summary>
    public object this[string address] { get => Cpu[address]; set => Cpu[address] = value; }

    /// <summary>The CPU with a PC number from 0 to 64, or 255. One that is not on the network yet joins it.</summary>
    public MelsecCpuSimulator Station(int number)
    {
        if (number != Instruction.LocalStation)
            Values.Require("A PC number other than 255", number, 0, 64);
        lock (Gate)
            return stations[number] = stations.GetValueOrDefault(number) ?? new(Gate, randomAccessBuffer, OnCpuChanged);
    }

    /// <summary>
    /// Sends 1 to 1017 words (508 in ASCII) as the PLC program would. The host's answer comes as <see cref="BufferAnswered"/>.
    /// </summary>
    /// <param name="words">The buffer's content.</param>
    /// <param name="connection">Which of the open connections, from 0 for the oldest.</param>
    public void SendFixedBuffer(IEnumerable<ushort> words, int connection = 0)
    {
        var buffer = Instruction.Carrying(Commands.FixedBuffer, Units.ToData([.. words]));
        Values.Require("The number of words", buffer.Count, 1, Commands.FixedBuffer.Limit(Dialect.Coding));
        lock (Gate)
            Sender(connection, needsProcedure: true).SendBuffer(buffer);
    }

    /// <summary>With <c>procedure = off</c>: sends 1 to 2046 bytes as the PLC program would.</summary>
    /// <param name="data">The buffer's content.</param>
    /// <param name="connection">Which of the open connections, from 0 for the oldest.</param>
    public void SendRawBuffer(ReadOnlyMemory<byte> data, int connection = 0)
    {
        Values.Require("The number of bytes", data.Length, 1, Dialect.MostRawBytes);
        lock (Gate)
            Sender(connection, needsProcedure: false).Port.Send(data.Span);
    }

    /// <summary>
    /// Turns the module and <see cref="Cpu"/> off and on. TCP connections close. The monitor list, a remote STOP, the
    /// random-access buffer and the special modules' memory are lost, and so are all devices but X, L1000 to L2047 and the file
    /// registers. Parameters, programs, comments and the other stations stay.
    /// </summary>
    public void Restart()
    {
        lock (Gate)
        {
            monitored = null;
            Array.Clear(randomAccessBuffer);
            Cpu.Restart();
            CloseAll();
            closedAt.Clear();
            closedAt.AddRange(Enumerable.Repeat(Time.GetTimestamp(), MostConnections));
        }
    }

    internal void OnClosed(ModuleConnection connection)
    {
        if (connections.Remove(connection) && connection.Port.Carrier == Carrier.Tcp)
            closedAt.Add(Time.GetTimestamp());
    }

    internal void OnBufferAnswered(int result) => BufferAnswered?.Invoke(result);

    internal void OnRawBuffer(ReadOnlySpan<byte> bytes)
    {
        if (!TakesBuffers || !Cpu.IsRunning)
            return;
        foreach (var part in bytes.ToArray().Chunk(Dialect.MostRawBytes))
            RawBufferReceived?.Invoke(part);
    }

    /// <inheritdoc/>
    protected override SimulatorReceiver? Connect(SimulatorPort port)
    {
        closedAt.RemoveAll(time => Time.GetElapsedTime(time) >= ReopenDelay);
        if (port.Carrier == Carrier.Tcp && (IsShut || connections.Count + closedAt.Count >= MostConnections))
            return null;
        connections.Add(new(this, port, Gate, Time));
        return connections[^1];
    }

    /// <inheritdoc/>
    protected override void Animate(TimeSpan elapsed)
    {
        foreach (var (number, cpu) in stations.Where(station => station.Value.IsRunning))
        {
            var seconds = elapsed.TotalSeconds + number;
            cpu["D100:f32"] = (float)Math.Round(180 + (12 * Math.Sin(seconds / 4)), 1);
            cpu["D102:u32"] = (uint)(elapsed.TotalSeconds / 2);
            cpu["D200:text(8)"] = seconds % 4 < 3 ? "PRESSING" : "EJECTING";
            cpu["TN5"] = (ushort)(seconds * 10 % 40);
            cpu["M100[5]"] = Enumerable.Range(0, 5).Select(step => step == (long)seconds % 5).ToArray();
            cpu[cpu.Memory.Model.IsFx ? "X37" : "X1F"] = seconds % 4 < 3;
        }
    }

    private ModuleConnection Sender(int index, bool needsProcedure)
    {
        if (needsProcedure != HasProcedure)
            throw MultidropException.Invalid($"This needs procedure = {(needsProcedure ? "on" : "off")} on the link.");
        if (!Cpu.IsRunning)
            throw MultidropException.Invalid("Only a running PLC program can send a fixed buffer.");
        return connections.ElementAtOrDefault(index)
            ?? throw MultidropException.Invalid(
                $"The module has {connections.Count} open connection(s). Let the host connect first.");
    }

    private void CloseAll() => connections.ToList().ForEach(connection => connection.Close());

    private void OnCpuChanged()
    {
        if (IsShut)
            CloseAll();
        connections.ToList().ForEach(connection => connection.Work());
    }
}
