using static System.FormattableString;

namespace Multidrop.Modbus;

/// <summary>The recorder's four kinds of error number, in words.</summary>
internal static class RecorderErrors
{
    public const byte NotReady = 4;
    public const byte WriteRefused = 8;
    public const ushort BusyFlagLeftSet = 0x14;
    public const ushort NoPaper = 3;

    /// <summary>Codes 4 and 8 differ from standard Modbus.</summary>
    public static string Exception(int code) => code switch
    {
        1 => "invalid function. The recorder knows 1 to 6, 15 and 16",
        2 => "invalid address. Check it, and whether the recorder is set to MOD-BUS or J-BUS",
        3 => "value out of range",
        NotReady => "the recorder is not ready. Try again shortly",
        WriteRefused => "write refused. Device and process data can only be read",
        _ => "a code that the recorder's manual does not list",
    };

    public static string System(int code) => code switch
    {
        0 => "none",
        4 => "the EEPROM is faulty",
        10 => "the print head's drive is faulty",
        13 => "the recorder is still starting up",
        _ => "a reserved code",
    };

    public static string Runtime(int code) => code switch
    {
        0 => "none",
        NoPaper => "no paper",
        4 => "the relay module does not answer",
        5 => "the clock must be set",
        6 => "the battery is flat",
        8 => "the A/D converter is faulty",
        _ => "a reserved code",
    };

    public static MultidropException SystemFailure(int code) => MultidropException.Refused(
        code,
        Invariant($"The recorder reports system error {code} ({System(code)}). ") +
        "Until that clears it records nothing, and its process data are void.");

    public static MultidropException OutOfRange() => new(
        ErrorKind.Refused,
        "The input is over or under its range, which the recorder reports as 200000. Check the sensor and its wiring.");

    public static MultidropException BlockFailure(DataBlock block, int code) => MultidropException.Refused(
        code, Invariant($"The recorder could not transfer its {block.Name}: error 0x{code:X2}, {Block(code)}."));

    /// <summary>
    /// After a commit, a refused question is no refusal of the write: a caller who repeated that might print twice.
    /// </summary>
    public static MultidropException Unconfirmed(DataBlock block, MultidropException refusal) => new(
        ErrorKind.OutcomeUnknown,
        $"The recorder was sent its {block.Name}, but would not say what became of that. {refusal.Reason}", refusal)
    {
        Code = refusal.Code,
    };

    private static string Block(int code) => code switch
    {
        BusyFlagLeftSet => "the master had not cleared the job's busy flag",
        0x15 => "the job is not allowed",
        0x16 => "the data were not accepted",
        0x17 => "there are no cyclic data",
        0x18 => "the structure's length is not allowed",
        0x19 => "the header is not allowed",
        0x1C => "the calibration EEPROM could not be written",
        _ => "a code that the recorder's manual does not list",
    };
}
