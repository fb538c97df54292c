using System.CommandLine;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Printing;
using Multidrop.Cli.Reaching;
using Multidrop.Drivers;

namespace Multidrop.Cli.Commands;

internal static class StatusCommand
{
    public static Command Create() => Work.Command(
        "status", "Show the state of each device and extension of a running plant.", [DeviceFlags.Plant, .. Reach.Options],
        Reach.Either(RunAsync, RunRemoteAsync));

    private static Task<int> RunAsync(Invocation call)
    {
        var plant = Reach.RunningPlant(call);
        return Task.FromResult(Print(call.Output, plant.Status, plant.Extensions));
    }

    private static async Task<int> RunRemoteAsync(Invocation call, RemotePlant plant)
    {
        var devices = (await plant.ListAsync("devices", call.Interrupted)).Select(JsonReading.UpdateOf).Cast<DeviceStatus>();
        var extensions = (await plant.ListAsync("extensions", call.Interrupted)).ConvertAll(JsonReading.ExtensionOf);
        return Print(call.Output, devices, extensions);
    }

    private static bool IsDown(DeviceStatus status) => status.State is DeviceState.Offline or DeviceState.LinkDown;

    private static bool IsUnwell(ExtensionStatus status) => status.State is ExtensionState.Degraded or ExtensionState.Failed;

    private static int Print(Output output, IEnumerable<DeviceStatus> devices, IReadOnlyList<ExtensionStatus> extensions)
    {
        var ordered = devices.OrderByDescending(IsDown).ThenBy(status => status.Device, StringComparer.Ordinal).ToList();
        if (output.IsJson)
        {
            ordered.ForEach(output.Add);
            foreach (var extension in extensions)
                output.Json("extension", json => json.WriteExtension(extension));
        }
        else
        {
            output.Lines([.. DeviceLines(ordered), .. extensions.Count == 0 ? [] : ExtensionLines(extensions)]);
        }

        return ordered.Exists(IsDown) || extensions.Any(IsUnwell) ? ExitStatus.Failed : ExitStatus.Done;
    }

    private static IEnumerable<string> DeviceLines(List<DeviceStatus> devices)
    {
        static string[] Row(DeviceStatus status) =>
            [status.Device, status.Link, Values.Format(status.State), PlainData.Spell(status.Time), status.Error?.Reason ?? ""];

        return PlainText.Table([["DEVICE", "LINK", "STATE", "SINCE", "CAUSE"], .. devices.Select(Row)]);
    }

    private static List<string> ExtensionLines(IReadOnlyList<ExtensionStatus> extensions)
    {
        static string[] Row(ExtensionStatus status) =>
            [status.Name, Values.Format(status.State), Values.Format(status.Restarts), status.Reason ?? ""];

        List<string> lines = ["", .. PlainText.Table([["EXTENSION", "STATE", "RESTARTS", "CAUSE"], .. extensions.Select(Row)])];
        foreach (var extension in extensions)
        {
            if (extension.Table is not { } table)
                continue;
            var headings = table.Columns.Select(column => column.ToUpperInvariant());
            lines.AddRange(["", $"{extension.Name}: {table.Title}"]);
            lines.AddRange((table.Rows.Count == 0 ? ["none"] : PlainText.Table([headings, .. table.Rows])).Indented());
        }

        return lines;
    }
}
