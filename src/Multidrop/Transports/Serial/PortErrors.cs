namespace Multidrop.Transports;

/// <summary>What goes wrong with a serial port, each in one line that says what to do.</summary>
internal static class PortErrors
{
    private static string WhereToLook =>
        OperatingSystem.IsWindows() ? "the Device Manager lists the ports"
        : OperatingSystem.IsMacOS() ? "'ls /dev/cu.*' lists the ports"
        : "'ls /dev/serial/by-id' lists USB adapters";

    public static MultidropException Missing(string port) =>
        Down($"The serial port {port} does not exist. Plug in the adapter or correct the endpoint; {WhereToLook}.");

    public static MultidropException Busy(string port) => Down(
        $"The serial port {port} is in use by another program or link. Stop that one first" +
        (OperatingSystem.IsLinux() ? $"; 'fuser -v {port}' names it." : "."));

    public static MultidropException Forbidden(string port) => Down(
        $"This user has no permission to open {port}. Add the user to the port's group, usually with " +
        "'sudo usermod -aG dialout $USER', and log in again.");

    public static MultidropException NotAPort(string port) =>
        Down($"{port} is not a serial port. Correct the endpoint; {WhereToLook}.");

    public static MultidropException CannotOpen(string port, string cause) =>
        Down($"The serial port {port} cannot be opened ({cause}). Check the endpoint and the adapter.");

    public static MultidropException Cannot(string port, string what) =>
        Down($"The serial port {port} cannot do {what}. Choose another setting or another adapter.");

    public static MultidropException NoRts(string port) =>
        Down($"The serial port {port} has no RTS line to switch. Set direction = auto, or use a port that has one.");

    public static MultidropException NoRs485(string port) =>
        Down($"The driver of {port} has no RS-485 mode. Set direction = auto if the adapter switches by itself, or else rts.");

    public static MultidropException Gone(string port, Exception? cause = null) => new(
        ErrorKind.LinkDown,
        $"The serial port {port} has gone. Check whether the adapter was unplugged or lost power.",
        cause);

    public static MultidropException Stalled(string port) =>
        Down($"The serial port {port} has stopped sending. Check flow-control, the CTS wire, and that the other end is reading.");

    private static MultidropException Down(string reason) => new(ErrorKind.LinkDown, reason);
}
