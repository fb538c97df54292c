using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

internal enum Interface
{
    Auto,
    Rs232,
    Ethernet,
    Interbus,
    Lon,
    ProfibusGateway,
    ProfibusDirect,
    Arcnet,
    Devicenet,
}

internal enum MultiTurn
{
    Auto,
    On,
    Off,
}

internal static class DeutschmannSettings
{
    private const int LargestOffset = 65_000;

    public static readonly Setting<Interface> Interface = Setting.Choice(
        "interface", Deutschmann.Interface.Auto,
        "rs232, ethernet, or on a process image interbus, lon, profibus-gateway, profibus-direct, arcnet or devicenet. " +
        "auto is rs232 on a serial port and ethernet on a socket.");

    public static readonly Setting<MultiTurn> MultiTurn = Setting.Choice(
        "multi-turn", Deutschmann.MultiTurn.Auto, "on if positions have 24 bits, off if they have 16; auto asks the controller.");

    public static readonly Setting<int> BusyRetries = Setting.Number(
        "busy-retries", 5, 0, 100, "How often a command is sent again after the controller has said that it did not take it.");

    public static readonly Setting<TimeSpan> BusyPause = Setting.Duration(
        "busy-pause", TimeSpan.FromMilliseconds(100), "The wait before each of those.");

    public static readonly Setting<int> EepromBlock = Setting.Number(
        "eeprom-block", 0, 0, 249,
        "The bytes in one block of a backup or restore. 0 is 128 on RS-232, and otherwise what a record holds.");

    public static readonly Setting<int> OutputOffset = Setting.Number(
        "output-offset", 0, 0, LargestOffset, "The byte of the process image at which requests are written.");

    public static readonly Setting<int> InputOffset = Setting.Number(
        "input-offset", 0, 0, LargestOffset, "The byte of the process image at which replies are read.");

    public static readonly Setting<TimeSpan> ImagePoll = Setting.Duration(
        "image-poll", TimeSpan.FromMilliseconds(10), "How often the process image is read while a reply is awaited.");

    public static readonly Setting<int> Width = Setting.Number(
        "width", 10, 8, 32, "Interbus-S: the bytes of the record, as set in the gateway.");

    public static readonly Setting<bool> ProcessData = Setting.Switch(
        "process-data", false,
        "On if the Profibus gateway's reply has 17 bytes, or the DeviceNet process record follows the reply.");

    public static readonly Setting<int> LogicBytes = Setting.Number(
        "logic-bytes", 0, 0, 2,
        "Direct Profibus: the bytes of logic inputs in the chosen module. With 1 or 2, replies have 27 bytes.");

    public static readonly Setting<bool> CyclicJobs = Setting.Switch(
        "cyclic-jobs", false,
        "Direct Profibus: on to read live values with cyclic jobs, so that the same read again takes one look at the image.");

    public static readonly Setting<int> GatewayNode = Setting.Number("gateway-node", 1, 1, 255, "ARCNET: the gateway's node.");

    public static readonly Setting<int> FirstOperand = Setting.Number(
        "first-operand", 1, 0, 1, "The number on the wire of a logic rule's cam1, input1, marker1 and shift1: 1 or 0.");

    public static readonly IReadOnlyList<Setting> All =
    [
        Interface, MultiTurn, BusyRetries, BusyPause, EepromBlock, OutputOffset, InputOffset, ImagePoll, Width, ProcessData,
        LogicBytes, CyclicJobs, GatewayNode, FirstOperand,
    ];

    public static RecordFormat FormatOf(DeviceSetup setup) => setup.Get(Interface) switch
    {
        Deutschmann.Interface.Interbus => new InterbusRecord(setup.Get(Width)),
        Deutschmann.Interface.Lon => new GatewayRecord("LON", hasTrailer: true),
        Deutschmann.Interface.ProfibusGateway => new GatewayRecord("Profibus-DP", setup.Get(ProcessData)),
        Deutschmann.Interface.ProfibusDirect => new DirectRecord(setup.Get(LogicBytes)),
        Deutschmann.Interface.Arcnet => new GatewayRecord("ARCNET", hasTrailer: true, (byte)setup.Get(GatewayNode)),
        Deutschmann.Interface.Devicenet => new DeviceNetRecord(),
        Deutschmann.Interface.Ethernet => new EthernetRecord(),
        Deutschmann.Interface.Auto when setup.Carrier == Carrier.Tcp => new EthernetRecord(),
        _ => new SerialRecord(),
    };

    public static bool HasProcessData(DeviceSetup setup) => setup.Get(Interface) switch
    {
        Deutschmann.Interface.Interbus or Deutschmann.Interface.Lon or Deutschmann.Interface.Arcnet => true,
        _ => setup.Get(ProcessData) || setup.Get(LogicBytes) > 0,
    };

    public static void Check(DeviceSetup setup)
    {
        var (format, chosen) = (FormatOf(setup), setup.Get(Interface));
        if (format is CyclicFormat != (setup.Carrier == Carrier.Image)
            || (format is EthernetRecord && setup.Carrier != Carrier.Tcp))
        {
            setup.Refuse(Interface.Name, setup.Carrier == Carrier.Image
                ? "Say which record the process image holds: " +
                    "interface = interbus, lon, profibus-gateway, profibus-direct, arcnet or devicenet."
                : $"That interface needs an endpoint such as {(format is CyclicFormat ? "image:NAME" : "tcp://HOST:PORT")}.");
        }

        if (setup.Station > (format.HasGateway ? EthernetRecord.Controllers - 1 : 0))
        {
            setup.Refuse("station", format.HasGateway
                ? "The controllers behind a gateway are stations 0 to 15."
                : "This interface leads to one controller and has no station: leave it out. Several controllers need a gateway.");
        }

        if (format is SerialRecord && setup.Baud is not (null or 9600))
        {
            setup.Refuse("baud",
                "The RS-232 port runs at 9600 baud. DICNET's token passing is not published: reach that bus through a gateway.");
        }

        if (format is SerialRecord && setup.Format.ToString() != "8N1")
            setup.Refuse("format", "The RS-232 port has the format 8N1.");
        if (format is SerialRecord
            && setup.Text("flow-control")?.Trim().StartsWith("xon", StringComparison.OrdinalIgnoreCase) == true)
        {
            setup.Refuse("flow-control", "Frames are binary, and XON and XOFF occur in them as data. Set flow-control = none.");
        }

        if (setup.Get(EepromBlock) > format.Capacity - 3)
            setup.Refuse(EepromBlock.Name, $"This interface carries blocks of at most {format.Capacity - 3} bytes.");
        if (setup.Get(ImagePoll) <= TimeSpan.Zero)
            setup.Refuse(ImagePoll.Name, "Give more than zero, as in 10ms.");

        OnlyFor(setup, Width, chosen == Deutschmann.Interface.Interbus, "interface = interbus");
        OnlyFor(setup, LogicBytes, format is DirectRecord, "interface = profibus-direct");
        OnlyFor(setup, CyclicJobs, format is DirectRecord, "interface = profibus-direct");
        OnlyFor(setup, GatewayNode, chosen == Deutschmann.Interface.Arcnet, "interface = arcnet");
        OnlyFor(setup, ProcessData, chosen == Deutschmann.Interface.ProfibusGateway || format is DeviceNetRecord,
            "profibus-gateway and devicenet");
        OnlyFor(setup, InputOffset, format is CyclicFormat, "a process image");
        OnlyFor(setup, OutputOffset, format is CyclicFormat, "a process image");
    }

    private static void OnlyFor<T>(DeviceSetup setup, Setting<T> setting, bool applies, string place)
        where T : notnull
    {
        if (!applies && !setup.Get(setting).Equals(setting.Default))
            setup.Refuse(setting.Name, $"{setting.Name} would have no effect here: it is for {place}. Remove it.");
    }
}
