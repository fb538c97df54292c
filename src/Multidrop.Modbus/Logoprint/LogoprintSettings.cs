using Multidrop.Drivers;

namespace Multidrop.Modbus;

internal enum Addressing
{
    Modbus,
    Jbus,
}

internal enum RecorderInterface
{
    Rs485,
    Rs422,
}

internal static class LogoprintSettings
{
    public static readonly Setting<Addressing> Addressing = Setting.Choice(
        "addressing", Modbus.Addressing.Modbus,
        "The protocol set at the recorder: modbus, or jbus, which adds 1 to every address on the wire.");

    public static readonly Setting<RecorderInterface> Interface = Setting.Choice(
        "interface", RecorderInterface.Rs485, "rs485 keeps the line quiet for 10ms after each reply, rs422 for 1ms.");

    public static readonly Setting<bool> CheckIdentity = Setting.Switch(
        "check-identity", true, "On makes sure, before anything else, that the station is a LOGOPRINT 500 with this addressing.");

    public static readonly Setting<TimeSpan> ResetCheck = Setting.Duration(
        "reset-check", TimeSpan.FromSeconds(5), "How often the reset marker is read, for the event reset. 0s is never.");

    public static readonly Setting<TimeSpan> HandshakePoll = Setting.Duration(
        "handshake-poll", TimeSpan.FromMilliseconds(50), "The pause between two questions whether a transfer is done.");

    public static readonly Setting<TimeSpan> HandshakeTimeout = Setting.Duration(
        "handshake-timeout", TimeSpan.FromSeconds(5), "How long the recorder may take over one transfer.");

    public static readonly Setting<TimeSpan> PrintTimeout = Setting.Duration(
        "print-timeout", TimeSpan.FromMinutes(5), "How long a text may wait for the print head.");

    public static readonly IReadOnlyList<Setting> All =
        [Addressing, Interface, CheckIdentity, ResetCheck, HandshakePoll, HandshakeTimeout, PrintTimeout];

    public static int Shift(DeviceSetup setup) => setup.Get(Addressing) == Modbus.Addressing.Jbus ? 1 : 0;

    public static TimeSpan Turnaround(DeviceSetup setup) =>
        TimeSpan.FromMilliseconds(setup.Get(Interface) == RecorderInterface.Rs485 ? 10 : 1);
}
