namespace Multidrop.Modbus;

/// <summary>The codes of an exception reply, and what to do about each.</summary>
internal static class ExceptionCodes
{
    public const byte IllegalFunction = 1;
    public const byte IllegalAddress = 2;
    public const byte IllegalValue = 3;
    public const byte DeviceFailure = 4;
    public const byte Acknowledge = 5;
    public const byte Busy = 6;
    public const byte GatewayPathDown = 10;
    public const byte GatewayTargetSilent = 11;

    /// <summary>These say that a request was begun or passed on, and nothing of what became of it.</summary>
    public static bool LeavesWriteOpen(int code) =>
        code is DeviceFailure or Acknowledge or GatewayPathDown or GatewayTargetSilent;

    /// <summary>What to try on a device that lacks a function.</summary>
    public static string? Alternative(Function lacking) => lacking switch
    {
        Function.ReadHoldingRegisters or Function.ReadInputRegisters => "Try the other table (hr or ir).",
        Function.WriteCoil or Function.WriteRegister => "If it has functions 15 and 16, set single-writes = off.",
        Function.WriteCoils or Function.WriteRegisters => "If it has only functions 5 and 6, set multiple-writes = off.",
        _ => null,
    };

    public static string Meaning(int code) => code switch
    {
        IllegalFunction => "illegal function. The device lacks this function",
        IllegalAddress => "illegal data address. Check the address and the count; hr:0 is the manuals' 40001",
        IllegalValue => "illegal data value. The value is out of range, or the request is too long; see max-read and max-write",
        DeviceFailure => "device failure. The device could not carry out the request; see its own diagnosis",
        Acknowledge => "acknowledge. The device has taken the request and is still working on it",
        Busy => "device busy. Try again later",
        7 => "negative acknowledge. The device cannot do this in its present state",
        8 => "memory parity error. The device's memory is damaged",
        GatewayPathDown => "gateway path unavailable. Check the gateway's routing for this station",
        GatewayTargetSilent => "the gateway's target did not answer. Check the station behind the gateway",
        _ => "a code of the maker's own. See the device's manual",
    };
}
