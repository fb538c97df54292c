using static Multidrop.Deutschmann.ParameterId;

namespace Multidrop.Deutschmann;

/// <summary>The simulated model: which parameters it has, and the limits of those that can be written.</summary>
internal static class FactorySettings
{
    public static readonly Dictionary<ParameterId, (uint Least, uint Most)> Limits = new()
    {
        [EncoderType] = (1, 7),
        [ResolutionPerTurn] = (2, 65536),
        [Turns] = (1, 4096),
        [ScaledResolution] = (2, 65536),
        [EncoderInverted] = (0, 1),
        [CountRange] = (2, 1 << 24),
        [CountRestoreValue] = (0, CamCodec.LargestPoint),
        [TimerBase] = (1, ushort.MaxValue),
        [LockedOutputCount] = (0, 32),
        [SpeedScale] = (0, 9_999_000),
        [Language] = (0, 9),
        [DeadTimeType] = (0, 24),
        [ZeroOffset] = (0, CamCodec.LargestPoint),
        [ActiveProgram] = (0, byte.MaxValue),
        [ActiveAxis] = (1, byte.MaxValue),
        [SpeedWindowStart] = (0, CamCodec.LargestPoint),
        [SpeedWindowStop] = (0, CamCodec.LargestPoint),
        [ClearPulseLength] = (0, byte.MaxValue),
        [Brake] = (0, uint.MaxValue),
        [OutputOffSpeed] = (0, 9999),
        [SpeedLimit] = (0, 9999),
        [ProcessOutputMapping] = (0, uint.MaxValue),
        [ProcessInputMapping] = (0, uint.MaxValue),
        [S7Mode] = (0, byte.MaxValue),
        [VolatileData] = (0, 1),
        [ParameterId.Interface] = (0, 3),
    };

    public static Dictionary<ParameterId, uint> Create(bool isMultiTurn)
    {
        var settings = Limits.ToDictionary(pair => pair.Key, pair => pair.Value.Least);
        foreach (var (id, value) in Values(isMultiTurn))
            settings[id] = value;

        // Unless it is written, the scaled resolution follows the real one.
        settings.Remove(ScaledResolution);
        return settings;
    }

    private static (ParameterId, uint)[] Values(bool isMultiTurn) =>
    [
        (SoftwareRevision, Bytes.Number("312t"u8)), (HardwareRevision, Bytes.Number("100 "u8)),
        (UnitName, Bytes.Number("SIM "u8)), (UnitType, 2), (ArticleNumber, 0), (SerialNumber, 1), (OptionX, 0),
        (EncoderType, isMultiTurn ? 6u : 1), (ResolutionPerTurn, isMultiTurn ? 4096u : 360), (Turns, isMultiTurn ? 4096u : 1),
        (CountRange, 8192), (DeadTimeBase, 1000), (OutputCount, 32), (RecordCount, 1000), (LogicInputCount, 16),
        (AngleTimeOutputCount, isMultiTurn ? 0u : 8), (NameLength, 30), (ProgramCount, 16), (AxisCount, 1),
        (AnalogOutputCount, 0), (CounterCamCount, 0), (FirstOutputNumber, 1), (SpeedScale, 60_000), (DeadTimeType, 4),
        (DicnetId, 232), (AngleTimeLimit, 32_500), (AngleTimeBase, 1000), (RotarySwitch, 0), (StatusFlags, 0x184),
        (CycleTime, 500), (ActiveStatus, 0x64), (ProcessorLoad, 20),
    ];
}
