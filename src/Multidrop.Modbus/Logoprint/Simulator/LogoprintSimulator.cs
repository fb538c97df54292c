using System.Globalization;
using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Modbus;

/// <summary>
/// A LOGOPRINT 500. It keeps the manual's limits, stays silent where the recorder does, and on a virtual line ignores a request
/// that comes before the turnaround is over. At first it records at 60 mm/h, and its inputs read 21 to 26.
/// </summary>
public sealed partial class LogoprintSimulator : Simulator, ISimulatedMemory
{
    private const int MostLinesKept = 10_000;
    private const string ClockFormat = "yyyy-MM-dd-HH:mm:ss";

    private static readonly RecorderField Clock = RecorderField.Named("clock");
    private static readonly RecorderField PrintText = RecorderField.Named("print-text");

    private readonly RecorderMemory memory = new();
    private readonly Queue<string> printed = new();
    private readonly DeviceSetup setup;
    private (string Text, long Since)? pending;
    private TimeSpan clockOffset;
    private bool isBeingConfigured;

    internal LogoprintSimulator(DeviceSetup setup, TimeProvider time)
        : base(time)
    {
        this.setup = setup;
        (this["group"], this["name"], this["version"], this["chart-speed"]) = (Map.RecorderGroup, "LP 500", "simulated", 60);
        this["serial"] = (setup.Station ?? 1).ToString("D9", CultureInfo.InvariantCulture);
        this["last-power-off"] = this["last-power-on"] = this["clock"];
        for (var input = 1; input <= Map.Channels; input++)
            this[$"input{input}"] = 20 + input;
    }

    /// <summary>Raised for each line that reaches the paper, when the simulator is next spoken to or looked at.</summary>
    public event Action<string>? Printed;

    /// <summary>How long it waits before each reply; none at first. It ignores requests meanwhile.</summary>
    public TimeSpan ReplyDelay { get; set; }

    /// <summary>How long a text waits for the print head; 300 ms at first.</summary>
    public TimeSpan PrintTime { get; set; } = TimeSpan.FromMilliseconds(300);

    /// <summary>How often each transfer from now on answers "not done yet".</summary>
    public int NotReadyPolls { get; set; }

    /// <summary>The error word with which each transfer from now on fails, such as 0x16; 0 for none.</summary>
    public int TransferError { get; set; }

    /// <summary>How many of the coming requests are answered with exception 4, "not ready".</summary>
    public int NotReadyRequests { get; set; }

    /// <summary>Whether J-Bus moves a bit's address by a whole word rather than by 1. The manual leaves that open.</summary>
    public bool ShiftsJbusBitsByWord { get; set; }

    /// <summary>How many requests it has ignored because they came too early.</summary>
    public int EarlyRequests { get; private set; }

    /// <summary>A copy of the latest 10,000 lines on its paper, oldest first.</summary>
    public IReadOnlyList<string> PrintedLines => Locked(() => printed.ToArray());

    /// <summary>Whether its chart has run out. That stops it too, and gives run-time error 3; a new chart ends both.</summary>
    public bool IsPaperOut
    {
        get => Locked(() => memory[Map.PaperOut] != 0);
        set => Locked(() => (memory[Map.PaperOut], memory[Map.Stopped], memory[Map.RuntimeError]) =
            value ? ((ushort)1, (ushort)1, RecorderErrors.NoPaper) : default);
    }

    /// <summary>
    /// The value at any address of the driver, such as <c>input1</c>, <c>system-error</c>, <c>text2</c> or <c>hr:0x3D</c>, also
    /// where a host can only read. A name gives what the recorder holds: the committed text, and 200000 for an input that is
    /// out of range. A Modbus address gives the interface's memory as it is. The <c>clock</c> runs on from where it is set.
    /// </summary>
    public object this[string address]
    {
        get
        {
            var parsed = Address.Parse(address);
            return Locked(() => RecorderField.Find(parsed) is { } datum ? memory[datum] : memory[InTable(parsed, address)]);
        }

        set
        {
            var parsed = Address.Parse(address);
            Locked(() => RecorderField.Find(parsed) switch
            {
                null => memory[InTable(parsed, address)] = value,
                { Address: Map.PaperOut } => IsPaperOut = Values.ToBoolean(value),
                { Address: Map.Clock } => clockOffset = ParseClock(value) - Time.GetLocalNow().DateTime,
                var datum => memory[datum] = value,
            });
        }
    }

    /// <summary>Stops recording at the keypad, which drops a text that is waiting.</summary>
    public void StopRecording() => Locked(() => (memory[Map.Stopped], memory[Map.PrintPending], pending) = (1, 0, null));

    /// <summary>Starts recording at the keypad. Without paper it stays stopped.</summary>
    public void StartRecording() => Locked(() => memory[Map.Stopped] = memory[Map.PaperOut]);

    /// <summary>
    /// Enters the configuration at the keypad. That resets the interface and drops a text that is waiting, and the recorder
    /// answers nothing until <see cref="EndConfiguration"/>.
    /// </summary>
    public void BeginConfiguration() => Locked(() =>
    {
        ResetInterface();
        return isBeingConfigured = true;
    });

    /// <summary>Leaves the configuration.</summary>
    public void EndConfiguration() => Locked(() => isBeingConfigured = false);

    /// <summary>
    /// Turns it off and on. A waiting text, the interface's buffers and the reset marker are lost, and the power loss is counted.
    /// Display texts, flags and maths values stay.
    /// </summary>
    public void Restart() => Locked(() =>
    {
        ResetInterface();
        isBeingConfigured = false;
        this["last-power-off"] = this["last-power-on"] = this["clock"];
        return memory[Map.PowerOffCount]++;
    });

    /// <inheritdoc/>
    protected override SimulatorReceiver Connect(SimulatorPort port) => new RequestReceiver(Envelope.Rtu, this, port, Time);

    /// <inheritdoc/>
    protected override ReadOnlyMemory<byte> ForeignFrame(Random random) => ModbusSimulator.ForeignReply(random, Envelope.Rtu);

    /// <inheritdoc/>
    protected override void Animate(TimeSpan elapsed)
    {
        for (var input = 1; input <= Map.Channels; input++)
            this[$"input{input}"] = (float)Math.Round((200.0 / input) + (4 * Math.Sin((elapsed.TotalSeconds / 4) + input)), 1);
    }

    private static DateTime ParseClock(object value) =>
        DateTime.TryParseExact(value as string, ClockFormat, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? time
            : throw MultidropException.Invalid("The clock takes a text such as 1998-02-17-13:45:09.");

    private static SimulatedAddress InTable(Address parsed, string text) =>
        SimulatedAddress.Parse(parsed, ByteOrder.Cdab, RecorderMemory.Length) ?? throw RecorderField.Unknown(parsed, text);

    private void ResetInterface()
    {
        memory.ClearInterface();
        transfers.Clear();
        (pending, memory[Map.PrintPending]) = (null, 0);
    }

    private T Locked<T>(Func<T> work)
    {
        lock (Gate)
        {
            CatchUp();
            return work();
        }
    }

    /// <summary>Does what the passing of time has brought about.</summary>
    private void CatchUp()
    {
        memory[Clock] = (Time.GetLocalNow().DateTime + clockOffset).ToString(ClockFormat, CultureInfo.InvariantCulture);
        if (pending is not var (text, since) || (memory[Map.Stopped] == 0 && Time.GetElapsedTime(since) < PrintTime))
            return;
        (pending, memory[Map.PrintPending]) = (null, 0);
        if (memory[Map.Stopped] != 0)
            return;
        if (printed.Count == MostLinesKept)
            printed.Dequeue();
        printed.Enqueue(text);
        Printed?.Invoke(text);
    }
}
