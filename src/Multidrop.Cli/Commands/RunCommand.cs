using System.CommandLine;
using Microsoft.Extensions.Logging;
using Multidrop.Cli.Clustering;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Running;
using Multidrop.Cli.Telemetry;
using Multidrop.Configuration;

namespace Multidrop.Cli.Commands;

internal static class RunCommand
{
    private static readonly Argument<string> File = CommonFlags.PlantFile();

    private static readonly Option<bool> Changes =
        CommonFlags.Switch("--changes", "Print a sample only if its value or quality has changed.");

    private static readonly Option<bool> Watch =
        CommonFlags.Switch("--watch", "Reload the plant when one of its files changes. SIGHUP always does.");

    public static Command Create() => Work.Command(
        "run", "Poll a plant until stopped.",
        [File, CommonFlags.For, Changes, Watch, .. Instruments.PlantOptions, .. NodeOption.Options], RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        call.UsualLogLevel = LogLevel.Information;
        var file = call.Parsed.GetRequiredValue(File);
        using var reloader = new Reloader(call, file, call.Parsed.GetValue(Watch));
        var builder = KnownDrivers.NewBuilder().FromFile(file);

        // In a cluster the nodes decide among themselves which links run where, so none can be left out.
        var isAlone = !NodeOption.IsGiven(call);
        var plan = (isAlone ? builder.WithoutOwnImages() : builder).Plan();
        if (plan.Links.All(link => OwnImages.Obstacle(link) is not null))
            throw MultidropException.Invalid($"There is nothing to run. {OwnImages.Obstacle(plan.Links[0])}");
        await using var instruments = new Instruments(call);
        instruments.Attach(builder);
        await using var host = new PlantHost(NodeOption.Apply(call, builder), plan, call.Loggers);
        if (isAlone)
            host.Plant.Runtime.RunsHere = link => CanRun(call, link);
        await instruments.StartAsync(host.Plant);

        var updates = call.Parsed.GetValue(Changes) ? host.Plant.WatchChanges() : host.Plant.Watch("*");
        var printing = new UpdatePrinter(call).Start(updates);
        await host.StartAsync(call.Stopping);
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

    /// <summary>Asked at the start and at each reload.</summary>
    private static bool CanRun(Invocation call, LinkPlan link)
    {
        if (OwnImages.Obstacle(link) is not { } obstacle)
            return true;
        var logger = call.Loggers.CreateLogger(ToolLog.Category);
        ToolLog.LinkLeftOut(logger, obstacle);
        return false;
    }
}
