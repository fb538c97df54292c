using static Multidrop.Deutschmann.ParameterId;

namespace Multidrop.Deutschmann;

// Cams, dead times, logic and names. A change returns 0 or a fault.
public sealed partial class SimulatedController
{
    private const int LongestDeadTime = 999;

    private int DeadTimeLength =>
        DeadTimeCodec.LengthFor((uint)Get(DeadTimeType), (uint)Get(StatusFlags), (uint)Get(CounterCamCount));

    private bool IsFull => memory.RecordsUsed >= Get(RecordCount);

    private bool Exists(int program, int output) => program < Get(ProgramCount)
        && (output & ~CamCodec.AnalogMark) is var number and >= 1
        && number <= Get(output >= CamCodec.AnalogMark ? AnalogOutputCount : OutputCount);

    private IEnumerable<StoredCam> Track(int program, int output) =>
        memory.Cams.Where(cam => cam.Program == program && cam.Output == output);

    private int FreeNumber() => Enumerable.Range(1, ushort.MaxValue).Except(memory.Cams.Select(cam => cam.Number)).First();

    private byte[] FindCam(byte[] p, bool forwards)
    {
        var from = Bytes.SplitAt(p, 2, 4, IsMultiTurn);
        var isFirst = IsMultiTurn ? p[5] == 1 : from == Codec.FirstCam;
        var found = Track(p[0], p[1]).Where(cam => isFirst || (forwards ? cam.On > from : cam.On < from))
            .MinBy(cam => forwards ? cam.On : -cam.On);
        var (on, off, number) = found is null ? (Codec.FirstCam, 0, 0) : (found.On, found.Off, found.Number);
        return [.. Bytes.Word(on), .. Bytes.Word(off), .. Bytes.Word(number), .. Bytes.Top(on, IsMultiTurn),
            .. Bytes.Top(off, IsMultiTurn)];
    }

    private byte[] DataExist(byte program, byte output) =>
    [
        (byte)(memory.Cams.Exists(cam => cam.Program == program && (output == 0xFF || cam.Output == output)) ? 1 : 0),
        (byte)(memory.DeadTimes.Keys.Any(key => key.Program == program && (output == 0xFF || key.Output == output)) ? 1 : 0),
    ];

    /// <summary>Adds a cam, or replaces the one of the same number.</summary>
    private byte Store(StoredCam stored)
    {
        var cam = Decode(stored);
        if (!Exists(stored.Program, stored.Output) || cam.On >= Range || (!cam.IsAnalog && cam.Off >= Range) || cam.On == cam.Off)
            return OutOfRange;
        if (Track(stored.Program, stored.Output).Select(Decode)
            .Any(other => other.Number != cam.Number && (Reaches(cam, other) || Reaches(other, cam))))
        {
            return Overlap;
        }

        if (memory.Cams.RemoveAll(other => other.Number == stored.Number) == 0 && IsFull)
            return MemoryFull;
        memory.Cams.Add(stored);
        return 0;

        static bool Reaches(Cam one, Cam other) =>
            one.On == other.On || (one is { IsAnalog: false, Off: { } off } && ProgramRules.Covers(one.On, off, other.On));
    }

    private byte ChangeCam(byte[] p, int width)
    {
        var (on, off) = ((int)Bytes.Number(p.AsSpan(0, width)), (int)Bytes.Number(p.AsSpan(width, width)));
        if (memory.Cams.Find(cam => cam.Number == Bytes.WordAt(p, 2 * width)) is not { } stored)
            return OutOfRange;
        var deletes = on == off && (Decode(stored).Duration is null || on >= CamCodec.TimeMark);
        return deletes ? Ok(memory.Cams.Remove(stored)) : Store(stored with { On = on, Off = off });
    }

    private byte MoveCams(byte program, byte output, int increments)
    {
        if (!Exists(program, output) || increments >= Range)
            return OutOfRange;
        foreach (var cam in Track(program, output).ToList())
        {
            var off = Decode(cam) is { IsAnalog: false, Duration: null } ? Wrap(cam.Off + increments) : cam.Off;
            memory.Cams[memory.Cams.IndexOf(cam)] = cam with { On = Wrap(cam.On + increments), Off = off };
        }

        return 0;
    }

    private byte WriteDeadTime(byte[] p)
    {
        var record = DeadTimeLength < 4 ? [p[2], p[3], p[2], p[3], 0, 0] : Bytes.Fit(p.AsSpan(2, DeadTimeLength), 6);
        var (on, off) = (Bytes.WordAt(record, 0), Bytes.WordAt(record, 2));
        if (!Exists(p[0], p[1]) || Math.Max(on, off) > LongestDeadTime || record[4] > (int)UpdateDirection.Negative)
            return OutOfRange;
        if (on == 0 || off == 0)
            record.AsSpan(0, 4).Clear();
        if (!memory.DeadTimes.Remove((p[0], p[1])) && IsFull)
            return MemoryFull;
        return record.Any(part => part != 0) ? Ok(memory.DeadTimes[(p[0], p[1])] = record) : (byte)0;
    }

    private byte[] LogicRecord(byte program, byte target) =>
        memory.Logic.GetValueOrDefault((program, target)) ?? LogicCodec.Deletion(target);

    private byte WriteLogic(byte program, byte[] record)
    {
        var key = (program, LogicCodec.TargetOf(record));
        if (!Exists(program, 1) || (record[0] & 0x1F) == 0 || !(LogicCodec.IsAbsent(record) || LogicCodec.IsValid(record)))
            return OutOfRange;
        if (LogicCodec.IsAbsent(record))
            return Ok(memory.Logic.Remove(key));
        return IsFull && !memory.Logic.ContainsKey(key) ? MemoryFull : Ok(memory.Logic[key] = record);
    }

    private int NameRoom => IsLegacy ? LegacyCodec.NameLength : Math.Min(Get(NameLength), 250);

    private byte[] Name(byte output, int length) =>
        [.. (memory.Names.GetValueOrDefault(output) ?? []).Concat(Bytes.Padded("", length)).Take(length)];

    private byte[] NamePiece(byte output, int offset) => Name(output, offset + LegacyCodec.NameBlock)[offset..];

    private byte WriteName(byte output, int offset, byte[] piece)
    {
        if (!Exists(0, output) || offset >= NameRoom)
            return OutOfRange;
        var name = Name(output, NameRoom + piece.Length);
        piece.CopyTo(name, offset);
        memory.Names[output] = name.AsSpan(0, NameRoom).TrimEnd((byte)' ').ToArray();
        return 0;
    }
}
