using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>How a request ends. End code 5B is kept together with its abnormal code, as in 0x5B10.</summary>
internal static class EndCodes
{
    public const int Done = 0x00;
    public const int UnknownCommand = 0x50;
    public const int BadBufferAddress = 0x51;
    public const int BadBufferCount = 0x52;
    public const int NotHex = 0x54;
    public const int CpuRuns = 0x55;
    public const int UnknownDevice = 0x56;
    public const int BadCount = 0x57;
    public const int BadHead = 0x58;
    public const int NoExtensionRegisters = 0x59;
    public const int Abnormal = 0x5B;
    public const int TimerRanOut = 0x60;

    /// <summary>What the PLC program is told when the host does not answer a fixed buffer. It is never sent.</summary>
    public const int HostSilent = 0x70;

    public const int NoSuchStation = 0x5B10;
    public const int CpuUnreachable = 0x5B11;
    public const int NoSuchModule = 0x5B12;
    public const int BeyondProgram = 0x5B13;
    public const int HeldElsewhere = 0x5B18;
    public const int OffTheLink = 0x5B20;
    public const int BusFault = 0x5B21;

    public static string Explain(int result) => result > byte.MaxValue
        ? $"end code {result >> 8:X2}, abnormal code {result & 0xFF:X2}: {Meaning(result)}"
        : $"end code {result:X2}: {Meaning(result)}";

    public static bool IsAboutAddresses(int? result) =>
        result is BadBufferAddress or BadBufferCount or UnknownDevice or BadCount or BadHead or BeyondProgram;

    /// <summary>Whether the module answers in place of a CPU that it cannot reach.</summary>
    public static bool MeansAbsence(int? result) => result is TimerRanOut or NoSuchStation or CpuUnreachable or OffTheLink;

    /// <summary>
    /// With these codes the module says only that it has lost sight of the request, not that the CPU has refused it.
    /// </summary>
    public static MultidropException Failure(Command command, int result)
    {
        var reason = $"The PLC answered '{command.Name}' with {Explain(result)}";
        return command.Effect != Effect.Read && result is TimerRanOut or CpuUnreachable or OffTheLink or BusFault
            ? new(ErrorKind.OutcomeUnknown, $"The write may or may not have been carried out. {reason}") { Code = result }
            : MultidropException.Refused(result, reason);
    }

    private static string Meaning(int result) => result switch
    {
        Done => "done.",
        UnknownCommand => "the module does not know the command. Check that coding matches its switch SW2.",
        BadBufferAddress => "the address lies beyond the random-access buffer. Use 0 to 6143.",
        BadBufferCount => "the word count is wrong, or the range ends beyond the buffer. Send or ask for fewer words.",
        NotHex => "the frame holds a character that is no hex digit. Check that coding matches the module's switch SW2.",
        CpuRuns => "the CPU is in RUN. Allow writes in RUN with the module's switch SW7 (SW3 on an A1SJ71E71), or stop the " +
            "CPU; parameters and the running program can only be written in STOP.",
        UnknownDevice => "the CPU has no such device. Check the address.",
        BadCount => "the count is too high, the range ends beyond the CPU's, or nothing is registered for monitoring. " +
            "Check address and count.",
        BadHead => "the first address is outside the CPU's range, or does not suit the command. Check the address; " +
            "with the setting cpu, that is done before anything is sent.",
        NoExtensionRegisters => "an A1 or A1N has no extension file registers. Use other devices.",
        TimerRanOut => "the CPU did not answer within the request's timer. Raise timeout, and cpu-timer if it is set.",
        NoSuchStation => "no station has this PC number. Check station; the CPU that holds the module is 255.",
        CpuUnreachable => "the module could not talk to the CPU. Try again; if it lasts, look for noise and check the rack.",
        NoSuchModule => "there is no special module with this number. Give its last I/O address without the last hex digit.",
        BeyondProgram => "the step lies beyond the program's capacity. Check the step, and the capacity in the CPU's parameters.",
        HeldElsewhere => "another module has stopped the CPU. Start it from there, or reset it.",
        OffTheLink => "the station has dropped off the MELSECNET link. Check its power and the link's cable.",
        BusFault => "the special module's memory cannot be reached. Check that module, the CPU and the base unit.",
        _ => "the manual lists no such reply. Look at the module's error log with read-module-status.",
    };
}
