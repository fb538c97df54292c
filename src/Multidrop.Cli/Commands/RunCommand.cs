using System.CommandLine;
using Microsoft.Extensions.Logging;
using Multidrop.Cli.Clustering;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Live;
using Multidrop.Cli.Running;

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
        var plan = builder.Plan();
        await using var instruments = new Instruments(call);
        instruments.Attach(builder);
        await using var host = NodeOption.CreateHost(call, builder, plan) ?? new LocalHost(builder, plan, call.Loggers);
        await instruments.StartAsync(host.Plant);

        var printing = new UpdatePrinter(call, call.Parsed.GetValue(Changes)).Start(host.Plant.Watch("*"));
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
}
