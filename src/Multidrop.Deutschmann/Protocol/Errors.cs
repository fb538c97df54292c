namespace Multidrop.Deutschmann;

/// <summary>The errors of communication. A controller's faults are a separate set of numbers.</summary>
internal static class Errors
{
    public const int Busy = 251;
    public const int UnknownCommand = 252;
    public const int Garbled = 253;
    public const int Other = 254;

    /// <summary>A byte that otherwise holds an ID or a length holds an error from here on.</summary>
    public const int Lowest = 128;

    /// <summary>Added to an error of the DeviceNet specification, to keep it apart from the gateway's own.</summary>
    public const int OfDeviceNet = 0x10000;

    /// <summary>The one fault of a controller that the profile names.</summary>
    public const int EncoderFault = 100;

    public static bool IsAboutCommand(int error) => error is >= 249 and <= Other;

    /// <summary>Only these say that the command was not carried out. The others may have struck its reply.</summary>
    public static bool ProvesNothingDone(int error) => error is Busy or UnknownCommand or Garbled;

    public static string Describe(int error) => error switch
    {
        249 => "error 249, it cannot reach its expansion card",
        250 => "error 250, its output buffer overflowed",
        Busy => "error 251, the command before is still running",
        UnknownCommand => "error 252, this model or firmware does not know the command",
        Garbled => "error 253, the request arrived with a wrong checksum or length",
        Other => "error 254, the controller is not on the gateway's bus, or the exchange with it failed",
        > OfDeviceNet => $"DeviceNet error 0x{error - OfDeviceNet:X4}, which stays until acknowledge-fault is called",
        _ => $"error {error}, which the communication profile does not list",
    };

    public static string DescribeFault(int fault) => fault == EncoderFault ? "fault 100 (encoder)" : $"fault {fault}";
}
