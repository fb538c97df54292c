using System.CommandLine;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Printing;
using Multidrop.Cli.Reaching;
using Multidrop.Drivers;

namespace Multidrop.Cli.Commands;

internal static class StatusCommand
{
    public static Command Create() => Work.Command(
        "status", "Show the state of each device of a running plant.", [DeviceFlags.Plant, .. Reach.Options],
        Reach.Either(
            call => Task.FromResult(Print(call.Output, Reach.RunningPlant(call).Status)),
            async (call, plant) => Print(call.Output, await plant.StatusAsync(call.Interrupted))));

    private static bool IsDown(DeviceStatus status) => status.State is DeviceState.Offline or DeviceState.LinkDown;

    private static int Print(Output output, IReadOnlyList<DeviceStatus> devices)
    {
        static string[] Row(DeviceStatus status) =>
            [status.Device, status.Link, Values.Format(status.State), PlainData.Spell(status.Time), status.Error?.Message ?? ""];

        var ordered = devices.OrderByDescending(IsDown).ThenBy(status => status.Device, StringComparer.Ordinal).ToList();
        if (output.IsJson)
            ordered.ForEach(output.Add);
        else
            output.Lines(PlainText.Table([["DEVICE", "LINK", "STATE", "SINCE", "CAUSE"], .. ordered.Select(Row)]));
        return ordered.Exists(IsDown) ? ExitStatus.Failed : ExitStatus.Done;
    }
}
