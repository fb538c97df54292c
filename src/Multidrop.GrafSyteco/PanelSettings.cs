using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>The settings and checks that the package's drivers share.</summary>
internal static class PanelSettings
{
    public static readonly Setting<PanelModel> Model = Setting.Choice(
        "model", PanelModel.At61,
        "The series and the first two digits of the type, such as its62 or at71. It decides keys and drawing.");

    public static readonly Setting Variables = Setting.Table(
        "variables", "Tags whose values the panel gets when it asks for a handle, as in 260 = \"plc/speed * 10 as i16\".");

    public static readonly Setting<TimeSpan> CheckEvery = Setting.Duration(
        "check-every", TimeSpan.FromSeconds(5), "How often the panel is asked whether it is still there. 0s never asks.");

    public static void RequireEightBits(DeviceSetup setup)
    {
        if (setup.Carrier == Carrier.Serial && setup.Format.DataBits != 8)
            setup.Refuse("format", "This protocol needs 8 data bits. Set the format as the panel's project has it, such as 8N1.");
        if (setup.Text("flow-control")?.Contains("xon", StringComparison.OrdinalIgnoreCase) == true)
        {
            setup.Refuse(
                "flow-control", "XON and XOFF occur in this protocol's data, where flow control would remove them. Take it off.");
        }
    }

    /// <summary>The device of a serial link. None of the serial protocols has addresses.</summary>
    public static DeviceSetup Only(IReadOnlyList<DeviceSetup> devices) => devices is [var only]
        ? only
        : throw MultidropException.Invalid("A serial line carries one GRAF-SYTECO panel. Give each a link of its own, or use CAN.");
}
