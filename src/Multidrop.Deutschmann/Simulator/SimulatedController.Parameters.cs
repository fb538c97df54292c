using static Multidrop.Deutschmann.ParameterId;

namespace Multidrop.Deutschmann;

// The parameter table and the EEPROM.
public sealed partial class SimulatedController
{
    private const byte FactoryReset = 3;

    private readonly byte[] ram = [.. Enumerable.Repeat(Eeprom.Erased, Eeprom.MostBlocks * Eeprom.LargestBlock)];

    /// <summary>
    /// The EEPROM while it differs from the memory: after burning until the restart, and while data are volatile.
    /// </summary>
    private byte[]? detached;

    /// <summary>The erasing parameter that has had its key, and awaits the complement.</summary>
    private ParameterId? armed;

    private byte[] Stored => detached ?? memory.ToBytes();

    private int Get(ParameterId id) => (int)Math.Min(Find(id) ?? 0, int.MaxValue);

    private uint? Find(ParameterId id) => id switch
    {
        _ when memory.Settings.TryGetValue(id, out var value) || factory.TryGetValue(id, out value) => value,
        ScaledResolution => Find(ResolutionPerTurn),
        RealZeroOffset => Find(ZeroOffset),
        UsedEepromLength => (uint)Stored.Length,
        _ => null,
    };

    private uint? Find(ParameterId id, Selector selector) => Find(id) is not { } current ? null : selector switch
    {
        Selector.Current => current,
        Selector.Minimum => LimitsOf(id)?.Least,
        Selector.Maximum => LimitsOf(id)?.Most,
        _ => null,
    };

    private void Rebuild(ParameterId id, uint value)
    {
        memory.Settings.Remove(id);
        factory[id] = value;
    }

    private (uint Least, uint Most)? LimitsOf(ParameterId id) => id switch
    {
        ActiveProgram => (0, (uint)Math.Max(1, Get(ProgramCount)) - 1),
        ActiveAxis => (1, (uint)Get(AxisCount)),
        ZeroOffset => (0, (uint)Range - 1),
        _ => FactorySettings.Limits.TryGetValue(id, out var limits) ? limits : null,
    };

    private byte[] ReadParameter(byte[] p)
    {
        var id = (ParameterId)Bytes.WordAt(p, 0);
        var value = Find(id, (Selector)p[2]);
        var status = value is null ? Parameter.Missing : (p[2] << 4) | (LimitsOf(id) is null ? Parameter.ReadOnly : 0);
        return [p[0], p[1], (byte)status, .. Bytes.Of(value ?? 0, 4)];
    }

    private byte WriteParameter(ParameterId id, uint value)
    {
        const byte notEnabled = 2, rangeError = 4;
        var wasArmed = armed == id;
        armed = null;
        return id switch
        {
            _ when !Parameter.Of(id).IsAction && Find(id) is null => Parameter.Missing,
            _ when !IsProgrammingEnabled => notEnabled,
            ErrorQuit => Ok(Fault = 0),
            ParameterId.TeachZero when value < Range =>
                Ok(memory.Settings[ZeroOffset] = (uint)Wrap(Get(ZeroOffset) + value - Position)),
            ParameterId.Restart when value == Parameter.Key => RestartNow(),
            TestMode when value == Parameter.Key => Ok(IsInTestMode = true),
            ClearEeprom or ResetEeprom when value == Parameter.Key => Ok(armed = id),
            ClearEeprom or ResetEeprom when wasArmed && value is ~Parameter.Key or 0xEDCB => Erase(),
            _ when Parameter.Of(id).IsAction => rangeError,
            _ when LimitsOf(id) is var (least, most) => value < least || value > most ? rangeError : Set(id, value),
            _ => Parameter.ReadOnly,
        };
    }

    private byte Set(ParameterId id, uint value)
    {
        memory.Settings[id] = value;
        if (id == VolatileData)
            detached = value == 0 ? null : memory.ToBytes();
        return 0;
    }

    /// <summary>The profile does not say that any way of erasing spares the settings, so none does.</summary>
    private byte Erase()
    {
        memory = new();
        detached = null;
        return 0;
    }

    private byte RestartNow()
    {
        var loaded = Memory.FromBytes(Stored);
        (memory, Fault, IsInTestMode) = (loaded ?? new(), loaded is null ? DamagedEeprom : 0, false);
        foreach (var (id, value) in memory.Settings.ToList())
        {
            if (!FactorySettings.Limits.TryGetValue(id, out var limits) || value > limits.Most)
                memory.Settings.Remove(id);
        }

        detached = Get(VolatileData) == 0 ? null : memory.ToBytes();
        (armed, AreOutputsEnabled) = (null, true);
        Array.Fill(ram, Eeprom.Erased);
        Restarts++;
        return 0;
    }

    private byte[] ReadEeprom(int block, int size) =>
        [.. Stored.Skip(block * size).Concat(Enumerable.Repeat(Eeprom.Erased, size)).Take(size)];

    private byte WriteEeprom(byte[] p)
    {
        if (p is [0x55, 0xAA, FactoryReset, ..])
            return Erase();
        var (start, size, mode) = (p[0] * p[1], p[1], (EepromMode)p[2]);
        if (size is 0 or > Eeprom.LargestBlock || !Enum.IsDefined(mode))
            return OutOfRange;
        p.AsSpan(3, size).CopyTo(ram.AsSpan(start));
        if (mode != EepromMode.Ram)
            detached = ram[..(start + size)];
        return mode == EepromMode.BurnAndRestart ? RestartNow() : (byte)0;
    }
}
