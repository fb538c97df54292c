using System.CommandLine;
using Microsoft.Extensions.Logging;
using Multidrop.Cli.Clustering;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Reaching;
using Multidrop.Cli.Running;

namespace Multidrop.Cli.Commands;

internal static class RunCommand
{
    private static readonly Argument<string> File = CommonFlags.PlantFile();

    private static readonly Option<bool> Watch =
        CommonFlags.Switch("--watch", "Reload the plant when one of its files changes. SIGHUP always does.");

    public static Command Create() => Work.Command(
        "run", "Poll a plant until stopped.",
        [
            File, CommonFlags.For, UpdatePrinter.Changes, Watch, LocalServer.Off,
            .. Instruments.PlantOptions, .. NodeOption.Options,
        ],
        RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        call.UsualLogLevel = LogLevel.Information;
        var file = call.Parsed.GetRequiredValue(File);
        using var reloader = new Reloader(call, file, call.Parsed.GetValue(Watch));
        var builder = call.Toolbox.NewBuilder().FromFile(file);
        await using var instruments = new Instruments(call);

        // In a cluster the nodes decide among themselves which links run where, so none can be left out.
        await using var host = (NodeOption.IsGiven(call) ? NodeOption.Apply(call, builder) : builder.WithoutOwnImages())
            .Build(call.Loggers);
        var links = host.Plant.Catalogue.Links;
        if (links.All(link => OwnImages.Obstacle(link) is not null))
            throw MultidropException.Invalid($"There is nothing to run. {OwnImages.Obstacle(links[0])}");
        OwnImages.TellOfLinksLeftOut(call, host.Plant.Catalogue);
        await instruments.StartAsync(host.Plant);
        await using var commands = LocalServer.Open(call, file);

        var updates = host.Plant.Updates(new() { ChangesOnly = call.Parsed.GetValue(UpdatePrinter.Changes) });
        var printing = new UpdatePrinter(call).Start(updates);
        await host.StartAsync(call.Stopping);
        commands?.Serve(host.Plant);
        call.StartCountdown();
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(call.Stopping);
        var reloading = Task.Run(() => reloader.RunAsync(host.Plant, ending.Token));
        await Task.WhenAny(printing, reloading, call.UntilStoppedAsync());
        await ending.CancelAsync();
        await call.Diagnostics.TakeLastMetricsAsync();
        await host.DisposeAsync();
        await call.FinishPrintingAsync(Task.WhenAll(printing, reloading));
        return ExitStatus.Done;
    }
}
