using static Multidrop.Deutschmann.Code;
using static Multidrop.Deutschmann.ParameterId;

namespace Multidrop.Deutschmann;

// The legacy records, as other views of the parameter table, with the log and the mat switch.
public sealed partial class SimulatedController
{
    private const int LargestGear = 8192;

    private readonly Dictionary<byte, List<byte[]>> mats = [];
    private readonly List<ControllerLogEntry> log = [];
    private byte[] gearDisplay = [0, .. "   "u8];
    private int analogFactor;

    /// <summary>The entries of the log of changes, which only <see cref="AddLogEntry"/> adds to.</summary>
    public IReadOnlyList<ControllerLogEntry> Log => Locked(log.ToList);

    /// <summary>What the log's clock was last set to.</summary>
    public TimeSpan LogClock { get; private set; }

    private byte[] Log2Turns => IsMultiTurn ? [(byte)int.Log2(Get(Turns))] : [];

    /// <summary>Adds an entry to the log of changes. Its count and last entry are ignored, and follow from the log.</summary>
    public void AddLogEntry(ControllerLogEntry entry)
    {
        lock (gate)
            log.Add(entry);
    }

    private byte[] AnswerLegacy(Code code, byte[] p) => code switch
    {
        GetTyp => [(byte)Get(UnitType), .. Bytes.Of(Find(SoftwareRevision) ?? 0, 4)[..3]],
        GetMaxpara =>
        [
            (byte)Get(ProgramCount), (byte)Get(OutputCount), .. Bytes.Word(Get(ResolutionPerTurn)),
            .. Bytes.Word(LongestDeadTime), (byte)Get(AxisCount), .. Log2Turns,
        ],
        GetConfigPara => Configuration(),
        GetSystemPara => LegacyCodec.Encode(
            new(analogFactor, Get(ZeroOffset), Get(EncoderInverted) != 0, Get(Language), Get(SpeedScale) / 1000), IsMultiTurn),
        GetGearPara => [.. Bytes.Word(Resolution), .. gearDisplay, .. Bytes.Word(LargestGear)],
        GetOutName => NamePiece((byte)((p[0] % 64) + 1), p[0] / 64 * LegacyCodec.NameBlock),
        GetProtRec => LogBlock(p),
        GetOutputMatte => MatRow(mats.GetValueOrDefault(p[0]) ?? [], Bytes.WordAt(p, 1)),
        SetConfigPara => [Change(() => Configure(p))],
        SetSystemPara => [Change(() => SetSystem(LegacyCodec.System(p, IsMultiTurn)))],
        SetOutName => [Change(() => WriteName((byte)((p[0] % 64) + 1), p[0] / 64 * LegacyCodec.NameBlock, p[1..9]))],
        SetActPara => [Change(() => Activate(p))],
        SetGearPara => Silently(() => SetGear(p)),
        _ => Silently(() => WriteMat(p)),
    };

    /// <summary>Only units with more than the basic features send the last two bytes.</summary>
    private byte[] Configuration()
    {
        var flags = Get(StatusFlags);
        var features = ((flags >> 3) & 1) | (Math.Min(3, Get(LogicInputCount) / 8) << 1) | ((flags >> 4) & 8)
            | (Get(AnalogOutputCount) > 0 ? 16 : 0);
        byte[] tail = features == 0 ? Log2Turns : [Log2Turns.FirstOrDefault(), (byte)features];
        var encoder = Get(EncoderType) switch { 6 => 3, 7 => 2, var same => same };
        return [(byte)Station, (byte)encoder, .. Bytes.Word(Get(ResolutionPerTurn)), (byte)Get(DeadTimeType),
            (byte)Get(LockedOutputCount), .. tail];
    }

    private byte Configure(byte[] p)
    {
        if (p[1] is < 1 or > 5 || p[4] > 4 || p[6] > 12)
            return OutOfRange;
        if (IsMultiTurn)
            Set(Turns, 1u << p[6]);
        else
            Set(EncoderType, p[1]);
        Set(ResolutionPerTurn, Bytes.WordAt(p, 2) is var resolution and > 0 ? (uint)resolution : LegacyCodec.FullRange);
        Set(DeadTimeType, p[4]);
        return Set(LockedOutputCount, p[5]);
    }

    private byte SetSystem(LegacySystem system)
    {
        if (system.Offset >= Range || system.Language > 9 || system.SpeedFactor > 9999)
            return OutOfRange;
        analogFactor = system.AnalogFactor;
        Set(ZeroOffset, (uint)system.Offset);
        Set(EncoderInverted, system.IsReversed ? 1u : 0);
        Set(Language, (uint)system.Language);
        return Set(SpeedScale, (uint)system.SpeedFactor * 1000);
    }

    private byte SetGear(byte[] p)
    {
        if (Bytes.WordAt(p, 0) is < 2 or > LargestGear)
            return OutOfRange;
        gearDisplay = p[2..6];
        return Set(ScaledResolution, (uint)Bytes.WordAt(p, 0));
    }

    private byte Activate(byte[] p)
    {
        if (!Exists(p[0], 1) || p[1] < 1 || p[1] > Get(AxisCount))
            return OutOfRange;
        if ((p[2] & 1) != 0)
            Erase();
        Set(ActiveProgram, p[0]);
        return Set(ActiveAxis, p[1]);
    }

    private byte[] LogBlock(byte[] p)
    {
        if (p[3] == 1)
            log.Clear();
        if (p[3] == 2)
            LogClock = TimeSpan.FromMilliseconds(10L * Bytes.Number(p.AsSpan(4, 4)));
        var status = Bytes.Of((log.Count * 4096) + Math.Max(0, log.Count - 1), 3);
        byte[] block = (log.ElementAtOrDefault(Bytes.WordAt(p, 0)), p[2]) switch
        {
            (null, var number) => number == 0 ? status : [],
            (var entry, 0) =>
                [.. status, (byte)entry.Kind, (byte)entry.Day, (byte)entry.Month, (byte)entry.Hour, (byte)entry.Minute],
            (var entry, var number) => number == 1 ? entry.Before : entry.After,
        };
        return Bytes.Fit(block, 8);
    }

    private byte[] MatRow(List<byte[]> rows, int position) =>
        [.. Bytes.Word(Math.Max(0, rows.Count - 1)),
            .. Bytes.Fit(rows.ElementAtOrDefault(position), Math.Clamp((Get(OutputCount) + 7) / 8, 1, 4))];

    private byte WriteMat(byte[] p)
    {
        var (position, action) = (Bytes.WordAt(p, 1), (MatAction)p[7]);
        if (!Exists(p[0], 1) || position >= Range || !Enum.IsDefined(action))
            return OutOfRange;
        if (action is MatAction.Rebuild or MatAction.Disable)
            return Ok(AreOutputsEnabled = action == MatAction.Rebuild);

        var rows = mats[p[0]] = mats.GetValueOrDefault(p[0]) ?? [];
        while (rows.Count < position)
            rows.Add([]);
        if (action != MatAction.Insert && position < rows.Count)
            rows.RemoveAt(position);
        if (action != MatAction.Delete)
            rows.Insert(position, p[3..7]);
        if (rows.Count > Range)
            rows.RemoveAt(Range);
        return 0;
    }
}
