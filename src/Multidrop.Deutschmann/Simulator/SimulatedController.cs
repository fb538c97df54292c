using static Multidrop.Deutschmann.ParameterId;

namespace Multidrop.Deutschmann;

/// <summary>
/// One simulated cam controller. Its shaft turns with the clock, and its outputs follow the running program's cams, dead times
/// and logic. As delivered it has 360 positions (multi-turn: 4096 turns of 4096), 32 outputs, 16 empty programs and 16 inputs.
/// </summary>
public sealed partial class SimulatedController
{
    private readonly Lock gate;
    private readonly TimeProvider time;
    private readonly Dictionary<ParameterId, uint> factory;
    private Memory memory = new();
    private double turnsPerMinute = 20;
    private double turnsAtMark;
    private long mark;

    internal SimulatedController(int station, bool isMultiTurn, Lock gate, TimeProvider time)
    {
        (Station, this.gate, this.time) = (station, gate, time);
        (factory, mark) = (FactorySettings.Create(isMultiTurn), time.GetTimestamp());
    }

    /// <summary>Its ID behind a gateway; otherwise 0.</summary>
    public int Station { get; }

    /// <summary>The shaft's speed in turns a minute, negative for backwards; 20 unless set.</summary>
    public double TurnsPerMinute
    {
        get => Locked(() => turnsPerMinute);
        set => Locked(() => (turnsAtMark, mark, turnsPerMinute) = (TurnsDone, time.GetTimestamp(), value));
    }

    /// <summary>The position that it shows, in scaled increments. Setting it turns the shaft there.</summary>
    public int Position
    {
        get => Locked(() => Wrap(Math.Floor((Sign * TurnsDone * Resolution) + 1e-6) + Get(ZeroOffset)));
        set => Locked(() => (turnsAtMark, mark) = (Sign * (value - Get(ZeroOffset)) / (double)Resolution, time.GetTimestamp()));
    }

    /// <summary>The outputs now; index 0 is output 1.</summary>
    public IReadOnlyList<bool> Outputs => Locked(SwitchOutputs);

    /// <summary>The inputs; bit 0 is input 1.</summary>
    public uint Inputs { get; set; }

    /// <summary>The pending fault, 0 to 248. With 100, the encoder's, all outputs are off.</summary>
    public int Fault { get; set; }

    /// <summary>While this is off, every change of a program or a parameter is refused.</summary>
    public bool IsProgrammingEnabled { get; set; } = true;

    /// <summary>While this is off, it is not on its gateway's bus, and the gateway answers for it with error 254.</summary>
    public bool IsOnBus { get; set; } = true;

    /// <summary>How many of the coming commands are answered with error 251, and not carried out.</summary>
    public int BusyReplies { get; set; }

    /// <summary>
    /// Plays firmware from before the parameter table, which lacks the newer commands and reports a write's error in its reply.
    /// </summary>
    public bool IsLegacy { get; set; }

    /// <summary>How often it has restarted.</summary>
    public int Restarts { get; private set; }

    /// <summary>Whether it is in its test mode, where the outputs do not follow the cams. A restart ends that.</summary>
    public bool IsInTestMode { get; private set; }

    internal int FirstOperand { get; init; } = 1;

    internal bool IsMultiTurn => Get(EncoderType) is 6 or 7;

    private bool AreOutputsEnabled { get; set; } = true;

    private double TurnsDone => turnsAtMark + (turnsPerMinute * time.GetElapsedTime(mark).TotalMinutes);

    private int Sign => Get(EncoderInverted) == 0 ? 1 : -1;

    private int Resolution => Math.Max(1, Get(ScaledResolution));

    private int Range => (int)Math.Clamp(
        Get(EncoderType) switch { 2 or 7 => Get(CountRange), 6 => (long)Resolution * Get(Turns), _ => Resolution }, 1,
        Codec.Largest + 1L);

    private double IncrementsPerMs => Sign * turnsPerMinute * Resolution / 60_000;

    private int Speed => (int)Math.Min(Math.Round(Math.Abs(turnsPerMinute) * Get(SpeedScale) / 60_000), ushort.MaxValue);

    private byte Program => (byte)Get(ActiveProgram);

    private CamCodec Codec =>
        new(IsMultiTurn, Get(AngleTimeOutputCount), TimeSpan.FromMicroseconds(Math.Max(1, Get(AngleTimeBase))));

    /// <summary>The cams of a program, by output and on-point.</summary>
    public IReadOnlyList<Cam> Cams(int program) => Locked(() => memory.Cams
        .Where(cam => cam.Program == program).OrderBy(cam => (cam.Output, cam.On)).Select(Decode).ToList());

    /// <summary>Stores a cam, as someone at the keypad would.</summary>
    /// <exception cref="MultidropException">The controller would refuse it.</exception>
    public void AddCam(int program, Cam cam)
    {
        CamCodec.RequireProgram(program);
        CamCodec.Check(cam);
        lock (gate)
        {
            var stored = new StoredCam(cam.Number ?? FreeNumber(), (byte)program, CamCodec.OutputByte(cam.Output, cam.IsAnalog),
                cam.On, Codec.OffField(cam));
            if (Store(stored) is var fault and not 0)
                throw MultidropException.Invalid($"The controller refuses the {ProgramRules.Item(cam)} with fault {fault}.");
        }
    }

    /// <summary>
    /// Switches it off and on. It keeps its EEPROM, and forgets its fault, the test mode, volatile data and unburnt blocks.
    /// </summary>
    public void Restart() => Locked(RestartNow);

    internal ProcessData ProcessData() =>
        new() { Position = Position, Speed = Speed, Outputs = SwitchOutputs(), Program = Program, Fault = Fault };

    internal void AddSampleCams()
    {
        for (var quarter = 0; quarter < 4; quarter++)
            Store(new(FreeNumber(), 0, (byte)(5 + quarter), Range / 4 * quarter, Wrap((Range / 4 * quarter) + (Range / 3))));
    }

    private T Locked<T>(Func<T> work)
    {
        lock (gate)
            return work();
    }

    private int Wrap(double position) => (int)(((position % Range) + Range) % Range);

    private Cam Decode(StoredCam cam)
    {
        var (output, isAnalog) = (cam.Output & ~CamCodec.AnalogMark, cam.Output >= CamCodec.AnalogMark);
        return Codec.Decode(output, isAnalog, cam.On, cam.Off) with { Number = cam.Number };
    }
}
