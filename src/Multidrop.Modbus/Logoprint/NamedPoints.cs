using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Modbus;

/// <summary>The recorder's data by name.</summary>
internal sealed class NamedPoints
{
    private readonly Dictionary<string, Point> points = [];
    private readonly LogoprintProtocol recorder;
    private readonly Area identity;
    private readonly Area process;

    public NamedPoints(LogoprintProtocol recorder)
    {
        this.recorder = recorder;
        identity = new Region(recorder, "device data", Map.IdentityEnd, null);
        process = new Region(recorder, "process data", Map.ProcessEnd - Map.SystemError, null);
        AddProcessData();
        AddDeviceData();
        AddBlocks();
    }

    private delegate Reading Decoder(ReadOnlySpan<byte> bytes);

    public IEnumerable<string> All => points.Keys;

    public Point? Find(string name) => points.GetValueOrDefault(name.Replace('_', '-'));

    private static Reading Word(ReadOnlySpan<byte> bytes) => Reading.Good(Pdu.Word(bytes, 0));

    private static Reading Switch(ReadOnlySpan<byte> bytes) => Reading.Good(Pdu.Word(bytes, 0) != 0);

    private static Reading Text(ReadOnlySpan<byte> bytes) => Reading.Good(Map.TextOf(bytes));

    private static Decoder Bit(int bit, bool isInverted = false) => bytes => Reading.Good(((Pdu.Word(bytes, 0) >> bit) & 1) == (isInverted ? 0 : 1));

    private static Reading Measurement(ReadOnlySpan<byte> bytes) => Map.FloatOf(bytes) is var value and not Map.OutOfRange
        ? Reading.Good(value)
        : Reading.Bad(new(ErrorKind.Refused, "The input is over or under its range, which the recorder reports as 200000. Check the sensor and its wiring."));

    private static Reading Speed(ReadOnlySpan<byte> bytes) => Pdu.Word(bytes, 0) is var index && index < Map.ChartSpeeds.Length
        ? Reading.Good(Map.ChartSpeeds[index])
        : Reading.Bad(new(ErrorKind.BadFrame, Invariant($"The recorder gives chart speed number {index}, but only 0 to 10 exist.")));

    private void AddProcessData()
    {
        for (var i = 0; i < Map.Channels; i++)
            AddProcess(Invariant($"input{i + 1}"), Map.Inputs + (2 * i), 2, Measurement, isNumeric: true);
        for (var i = 0; i < 8; i++)
        {
            AddProcess(Invariant($"logic{i + 1}"), Map.LogicInputs, 1, Bit(i));
            AddProcess(Invariant($"limit{i + 1}"), Map.Comparators, 1, Bit(i));
        }

        // True means conducting for all four; the recorder reports the fourth, its fault signal, the other way round.
        for (var i = 0; i < 4; i++)
            AddProcess(Invariant($"output{i + 1}"), Map.Outputs, 1, Bit(i, isInverted: i == 3));
        AddProcess("counter1", Map.Counters, 2, Map.Float.Decode, isNumeric: true);
        AddProcess("counter2", Map.Counters + 2, 2, Map.Float.Decode, isNumeric: true);
        AddProcess("chart-speed", Map.ChartSpeed, 1, Speed, isNumeric: true);
        AddProcess("stopped", Map.Stopped, 1, Switch);
        AddProcess("paper-out", Map.PaperOut, 1, Switch);
        AddProcess("clock", Map.Clock, 10, Text);
        AddProcess("last-power-off", Map.LastPowerOff, 10, Text);
        AddProcess("last-power-on", Map.LastPowerOn, 10, Text);
        AddProcess("power-off-count", Map.PowerOffCount, 1, Word, isNumeric: true);
        AddProcess("operating-hours", Map.OperatingHours, 1, Word, isNumeric: true);
        AddProcess("print-pending", Map.PrintPending, 1, Switch);
        AddProcess("runtime-error", Map.RuntimeError, 1, Word, isNumeric: true);
        AddProcess("runtime-error-text", Map.RuntimeError, 1, bytes => Reading.Good(RecorderErrors.Runtime(Pdu.Word(bytes, 0))));
        points["system-error"] = new Field(process, Map.SystemError, 1, Word, isNumeric: true);
        points["system-error-text"] = new Field(process, Map.SystemError, 1, bytes => Reading.Good(RecorderErrors.System(Pdu.Word(bytes, 0))));
    }

    /// <summary>A system error voids all other process data, so each is read together with that word, which comes first.</summary>
    private void AddProcess(string name, int address, int words, Decoder decode, bool isNumeric = false) => points[name] = new Field(
        process, Map.SystemError, address + words - Map.SystemError,
        bytes => Pdu.Word(bytes, 0) is var code and not 0 ? Reading.Bad(RecorderErrors.SystemFailure(code)) : decode(bytes[^(2 * words)..]),
        isNumeric);

    private void AddDeviceData()
    {
        points["group"] = new Field(identity, Map.Group, 1, Word, isNumeric: true);
        points["type"] = new Field(identity, Map.Type, 1, Word, isNumeric: true);
        (string Name, int Start)[] texts =
        [
            ("name", Map.Name), ("version", Map.Version), ("vdn", Map.Vdn), ("serial", Map.Serial), ("configured-at", Map.ConfiguredAt),
            ("parameters-changed-at", Map.ParametersChangedAt), ("", Map.IdentityEnd),
        ];
        foreach (var (text, next) in texts.Zip(texts.Skip(1)))
            points[text.Name] = new Field(identity, text.Start, next.Start - text.Start, Text);
    }

    private void AddBlocks()
    {
        var (print, texts, flags, maths) = (AreaOf(Map.PrintText), AreaOf(Map.DisplayTexts), AreaOf(Map.DisplayFlags), AreaOf(Map.MathsValues));
        points["print-text"] = new Field(print, 0, Map.TextWords, Text);
        foreach (var number in Enumerable.Range(1, Map.Channels))
        {
            points[Invariant($"text{number}")] = new Field(texts, (number - 1) * Map.TextWords, Map.TextWords, Text)
            {
                Writer = value => new WriteTexts([value as string ?? throw MultidropException.Invalid("A display text must be a string.")], number),
            };
            points[Invariant($"maths{number}")] = new Field(maths, (number - 1) * 2, 2, Map.Float.Decode, isNumeric: true)
            {
                Writer = value => new WriteMaths([Values.ToSingle(value)], number),
            };
        }

        foreach (var number in Enumerable.Range(1, Map.Flags))
            points[Invariant($"flag{number}")] = new Field(flags, number - 1, 1, Switch) { Writer = value => new WriteFlags([Values.ToBoolean(value)], number) };
    }

    private Region AreaOf(DataBlock block) => new(recorder, block.Name, block.Length, block);

    /// <summary>A part of the memory without holes, so any two of its fields may be read together.</summary>
    private sealed class Region(LogoprintProtocol recorder, string name, int length, DataBlock? block) : Area
    {
        public override int MaxRead => length;

        public override int MaxGap => length;

        public override bool IsExclusive => block is not null;

        public override ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, int start, int count) =>
            block is null ? recorder.ReadWordsAsync(session, start, count) : recorder.Handshake.ReadAsync(session, block, start, count);

        public override string Describe(int start, int count) => Invariant($"{name}, hr:0x{start + (block?.Data ?? 0):X}[{count}]");

        /// <summary>A fetch adds three short exchanges, at the least.</summary>
        public override (int Frames, int Bytes) Cost(int count) => block is null ? (2, 13 + (2 * count)) : (8, 58 + (2 * count));

        public override bool IsAboutAddresses(MultidropException refusal) => false;
    }

    private sealed class Field(Area area, int start, int length, Decoder decode, bool isNumeric = false) : Point(area, start, length)
    {
        public Func<object, Operation>? Writer { get; init; }

        public override bool IsNumeric => isNumeric;

        public override Reading Decode(ReadOnlySpan<byte> bytes) => decode(bytes);

        public override Operation? Write(object value) => Writer?.Invoke(value);
    }
}
