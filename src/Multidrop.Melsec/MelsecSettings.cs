using Multidrop.Drivers;

namespace Multidrop.Melsec;

internal static class MelsecSettings
{
    private const string AnyCpu = "any";

    public static readonly Setting<Coding> Coding = Setting.Choice(
        "coding", Melsec.Coding.Binary, "binary or ascii, as the module's switch SW2 is set.");

    public static readonly Setting<string> Cpu = new(
        "cpu", AnyCpu, "The CPU's type, such as A2N or A3A, against which addresses are checked. With fx, X and Y are octal.",
        text => text.Trim().Equals(AnyCpu, StringComparison.OrdinalIgnoreCase) ? AnyCpu : CpuModel.Named(text).Name);

    public static readonly Setting<TimeSpan> CpuTimer = Setting.Duration(
        "cpu-timer", TimeSpan.Zero,
        "How long the module waits for the CPU, in steps of 250ms; 0s is for ever. Unset: 5/6 of timeout.");

    public static readonly Setting<int> MaxRead = Setting.Number(
        "max-read", 256, 4, 256, "The most words in one read from the CPU. Up to 64 come from a single scan.");

    public static readonly Setting<int> MaxWrite = Setting.Number(
        "max-write", 256, 4, 256, "The most words in one write to the CPU. Up to 64 arrive between two scans.");

    public static readonly Setting<int> ExtensionBlocks = Setting.Number(
        "extension-blocks", AddressMap.MostBlocks, 0, AddressMap.MostBlocks,
        "The highest block of extension file registers. A write to a block that is missing can corrupt the CPU's memory.");

    public static readonly Setting<bool> KeepMonitor = Setting.Switch(
        "keep-monitor", true,
        "Off registers the monitor list before every poll of it, for a module that other hosts monitor through too.");

    public static readonly Setting<TimeSpan> IdleCheck = Setting.Duration(
        "idle-check", TimeSpan.FromSeconds(30),
        "After each such period without a request, a loopback checks the connection. 0s is never.");

    public static readonly Setting<bool> Procedure = Setting.Switch(
        "procedure", true, "Off for a connection that carries only fixed buffers without procedure, as a broadcast does.");

    public static readonly Setting<int> BufferWords = Setting.Number(
        "buffer-words", 1017, 0, 1017,
        "The most words taken in a fixed buffer from the PLC. A longer one is refused with end code 52.");

    public static readonly Setting<TimeSpan> BufferTimeout = Setting.Duration(
        "buffer-timeout", TimeSpan.Zero,
        "How long the PLC program may take to accept a fixed buffer, if that is longer than timeout.");

    public static readonly Setting<int> RecordLength = Setting.Number(
        "record-length", 0, 0, Dialect.MostRawBytes,
        "With procedure = off: the bytes in each buffer from the PLC. 0 takes them as they come.");

    public static readonly Setting<bool> LongBufferReplies = Setting.Switch(
        "long-buffer-replies", false,
        "On if ASCII replies about the random-access buffer begin with six characters rather than four.");

    public static readonly Setting<bool> WriteInRun = Setting.Switch(
        "write-in-run", true, "Only for the simulator: the module's switch that allows writes while the CPU runs.");

    public static readonly IReadOnlyList<Setting> All =
    [
        Coding, Cpu, CpuTimer, MaxRead, MaxWrite, ExtensionBlocks, KeepMonitor, IdleCheck, Procedure, BufferWords, BufferTimeout,
        RecordLength, LongBufferReplies, WriteInRun,
    ];

    public static Dialect DialectOf(DeviceSetup setup) => new(setup.Get(Coding), setup.Get(LongBufferReplies));

    public static CpuModel? CpuOf(DeviceSetup setup) => setup.Get(Cpu) is not AnyCpu and var name ? CpuModel.Named(name) : null;

    public static int StationOf(DeviceSetup setup) => setup.Station ?? Instruction.LocalStation;

    /// <summary>The timer in each frame. It runs out before the host gives up, so that a slow CPU costs no connection.</summary>
    public static int TimerOf(DeviceSetup setup) => setup.Has(CpuTimer)
        ? (int)Math.Min(setup.Get(CpuTimer) / Instruction.TimerTick, ushort.MaxValue)
        : (int)Math.Clamp(setup.Timeout.Ticks * 5 / 6 / Instruction.TimerTick.Ticks, 1, ushort.MaxValue);

    public static void Check(DeviceSetup setup)
    {
        if (StationOf(setup) is not (<= 64 or Instruction.LocalStation))
            setup.Refuse("station", "The PC number is 255 for the CPU that holds the module, or 0 to 64 on MELSECNET.");
        if (CpuOf(setup) is { IsFx: true } && StationOf(setup) != Instruction.LocalStation)
            setup.Refuse("station", "An FX is on no MELSECNET. Leave station at 255.");
        if (setup.Has(CpuTimer) && Instruction.TimerTick * TimerOf(setup) != setup.Get(CpuTimer))
        {
            setup.Refuse(
                CpuTimer.Name,
                "The module counts cpu-timer in steps of 250ms, up to 65535 of them. Give such a time, as in 2500ms.");
        }
        else if (setup.Get(CpuTimer) >= setup.Timeout)
        {
            setup.Refuse(
                CpuTimer.Name, "cpu-timer must be shorter than timeout, or the host gives up before the module. Raise timeout.");
        }

        if (setup.Get(LongBufferReplies) && setup.Get(Coding) != Melsec.Coding.Ascii)
            setup.Refuse(LongBufferReplies.Name, "long-buffer-replies is about ASCII coding. Take it off, or set coding = ascii.");
        if (setup.Get(Procedure) && setup.Get(RecordLength) > 0)
        {
            setup.Refuse(
                RecordLength.Name,
                "With procedure, each buffer carries its length. Remove record-length, or set procedure = off.");
        }

        if (setup.Get(Procedure) && setup.IsBroadcast)
        {
            setup.Refuse(
                "endpoint", "Every PLC would obey a command to a broadcast address. Give the module's own, or set procedure = off.");
        }

        if (!setup.Get(Procedure) && StationOf(setup) != Instruction.LocalStation)
        {
            setup.Refuse(
                "station", "Fixed buffers reach only the CPU that holds the module. With procedure = off, leave station at 255.");
        }
    }
}
