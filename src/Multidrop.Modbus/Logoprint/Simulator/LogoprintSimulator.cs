using System.Globalization;
using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Modbus;

/// <summary>
/// A LOGOPRINT 500. It keeps the manual's limits, stays silent where the recorder does, and on a virtual line ignores a request
/// that comes before the turnaround is over. The members here stand for its sensors, its keypad and its paper.
/// </summary>
public sealed partial class LogoprintSimulator : Simulator
{
    private const int MostLinesKept = 10_000;

    private readonly RecorderMemory memory = new();
    private readonly Queue<string> printed = new();
    private readonly DeviceSetup setup;
    private (string Text, long Since)? pending;

    internal LogoprintSimulator(DeviceSetup setup, TimeProvider time)
        : base(time)
    {
        this.setup = setup;
        var now = Stamp(time.GetLocalNow().DateTime);
        (memory[Map.Group], memory[Map.ChartSpeed], memory[Map.Outputs]) = (Map.RecorderGroup, 4, 0);
        memory.SetText(Map.Name, Map.Version, "LP 500");
        memory.SetText(Map.Version, Map.Vdn, "simulated");
        memory.SetText(Map.Serial, Map.ConfiguredAt, (setup.Station ?? 1).ToString("D9", CultureInfo.InvariantCulture));
        memory.SetText(Map.LastPowerOff, Map.LastPowerOn, now);
        memory.SetText(Map.LastPowerOn, Map.PowerOffCount, now);
        for (var input = 1; input <= Map.Channels; input++)
            memory.SetFloat(Map.Inputs + (2 * (input - 1)), 20 + input);
    }

    /// <summary>Raised for each line that reaches the paper, when the simulator is next spoken to or looked at.</summary>
    public event Action<string>? Printed;

    /// <summary>How long it waits before each reply. It ignores requests meanwhile.</summary>
    public TimeSpan ReplyDelay { get; set; }

    /// <summary>How long a text waits for the print head.</summary>
    public TimeSpan PrintTime { get; set; } = TimeSpan.FromMilliseconds(300);

    /// <summary>How often each transfer from now on answers "not done yet".</summary>
    public int NotReadyPolls { get; set; }

    /// <summary>The error word with which each transfer from now on fails, such as 0x16; 0 for none.</summary>
    public int TransferError { get; set; }

    /// <summary>How many of the coming requests are answered with exception 4, "not ready".</summary>
    public int NotReadyRequests { get; set; }

    /// <summary>Whether someone is configuring it. It then answers nothing.</summary>
    public bool IsBeingConfigured { get; set; }

    /// <summary>Whether J-Bus moves a bit's address by a whole word rather than by 1. The manual leaves that open.</summary>
    public bool JbusShiftsBitsByWord { get; set; }

    /// <summary>Its clock, if that is to stand still rather than follow the plant's.</summary>
    public DateTime? FixedClock { get; set; }

    /// <summary>How many requests it has ignored because they came too early.</summary>
    public int EarlyRequests { get; private set; }

    /// <summary>The lines on its paper, oldest first.</summary>
    public IReadOnlyList<string> PrintedLines => Locked(() => printed.ToArray());

    /// <summary>The six display texts as committed.</summary>
    public IReadOnlyList<string> Texts => Locked(() => memory.Stored(Map.DisplayTexts, Map.TextWords).Select(text => Map.TextOf(text)).ToArray());

    /// <summary>The seven flags as committed.</summary>
    public IReadOnlyList<bool> Flags => Locked(() => memory.Stored(Map.DisplayFlags, 1).Select(flag => Pdu.Word(flag, 0) != 0).ToArray());

    /// <summary>The six maths values as committed.</summary>
    public IReadOnlyList<float> MathsValues => Locked(() => memory.Stored(Map.MathsValues, 2).Select(value => Map.FloatOf(value)).ToArray());

    /// <summary>Sets measuring input 1 to 6. 200000 means out of range.</summary>
    public void SetInput(int number, float value) => SetFloat(Map.Inputs, number, Map.Channels, value);

    /// <summary>Sets event counter 1 or 2.</summary>
    public void SetCounter(int number, float value) => SetFloat(Map.Counters, number, 2, value);

    /// <summary>Sets any word of the device or process data by its Modbus address, such as 0x3D for the logic inputs.</summary>
    public void SetWord(int address, ushort value)
    {
        Values.Require("address", address, 0, Map.ProcessEnd - 1);
        Locked(() => memory[address] = value);
    }

    /// <summary>Sets the system error; 0 for none, 13 for starting up.</summary>
    public void SetSystemError(ushort code) => SetWord(Map.SystemError, code);

    /// <summary>Stops or starts recording. Stopping drops a text that is waiting.</summary>
    public void SetStopped(bool isStopped) => SetWord(Map.Stopped, isStopped ? (ushort)1 : (ushort)0);

    /// <summary>Lets the paper run out, which stops it too, or loads a new chart.</summary>
    public void SetPaperOut(bool isOut) => Locked(() =>
        (memory[Map.PaperOut], memory[Map.Stopped], memory[Map.RuntimeError]) = isOut ? ((ushort)1, (ushort)1, RecorderErrors.NoPaper) : default);

    /// <summary>Resets the interface as a power loss does: its buffers, status words and reset marker are cleared.</summary>
    public void Reset() => Locked(() =>
    {
        memory.ClearInterface();
        transfers.Clear();
        return memory[Map.PowerOffCount]++;
    });

    /// <inheritdoc/>
    protected override SimulatorReceiver Connect(SimulatorPort port) => new RequestReceiver(Envelope.Rtu, this, port, Time);

    /// <inheritdoc/>
    protected override ReadOnlyMemory<byte> ForeignFrame(Random random) => Access.ForeignReply(random);

    /// <inheritdoc/>
    protected override void Animate(TimeSpan elapsed)
    {
        for (var input = 1; input <= Map.Channels; input++)
            SetInput(input, (float)Math.Round((200.0 / input) + (4 * Math.Sin((elapsed.TotalSeconds / 4) + input)), 1));
    }

    private static string Stamp(DateTime time) => time.ToString("yyyy-MM-dd-HH:mm:ss", CultureInfo.InvariantCulture);

    private void SetFloat(int first, int number, int most, float value)
    {
        Values.Require("number", number, 1, most);
        lock (Gate)
            memory.SetFloat(first + (2 * (number - 1)), value);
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
        memory.SetText(Map.Clock, Map.LastPowerOff, Stamp(FixedClock ?? Time.GetLocalNow().DateTime));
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
