using System.CommandLine;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Reaching;
using Multidrop.Cli.Running;

namespace Multidrop.Cli.Commands;

internal static class WatchCommand
{
    private static readonly Argument<string[]> Tags = new("TAG") { Description = "DEVICE/TAG or DEVICE. Left out, everything." };

    public static Command Create() => Work.Command(
        "watch", "Print a running plant's values, states and events until stopped.",
        [Tags, DeviceFlags.Plant, UpdatePrinter.Changes, CommonFlags.For, .. Reach.Options],
        Reach.Either(WatchAsync, WatchRemoteAsync));

    private static UpdateOptions OptionsOf(Invocation call) => new()
    {
        Tags = call.Parsed.GetValue(Tags) is [_, ..] tags ? tags : ["*"],
        ChangesOnly = call.Parsed.GetValue(UpdatePrinter.Changes),
    };

    private static async Task<int> WatchAsync(Invocation call)
    {
        var plant = Reach.RunningPlant(call);
        var updates = plant.Updates(OptionsOf(call), call.Stopping);
        call.StartCountdown();

        // That the run closes its links says nothing about the devices.
        await new UpdatePrinter(call).Start(updates.TakeWhile(_ => plant.IsRunning));
        throw new MultidropException(ErrorKind.LinkDown, "The plant has stopped.");
    }

    private static async Task<int> WatchRemoteAsync(Invocation call, RemotePlant plant)
    {
        var options = OptionsOf(call);
        var tags = options.Tags.Select(tag => $"&tags={Uri.EscapeDataString(tag)}");
        var query = $"changes={options.ChangesOnly}{string.Concat(tags)}";
        await foreach (var (index, line) in plant.StreamAsync(query, call.Stopping).Index())
        {
            if (index == 0)
                call.StartCountdown();
            if (call.Output.IsJson)
                call.Output.Pass(System.Text.Encoding.UTF8.GetBytes(line.GetRawText() + "\n"));
            else
                call.Output.Line(Printing.PlainText.Of(JsonReading.UpdateOf(line)));
        }

        return ExitStatus.Done;
    }
}
