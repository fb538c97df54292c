using System.CommandLine;
using Microsoft.Extensions.Logging;
using Multidrop.Cli.Clustering;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Live;
using Multidrop.Cli.Running;

namespace Multidrop.Cli.Commands;

internal static class RunCommand
{
    private static readonly Argument<string> File = new("PLANT") { Description = "The plant file." };

    private static readonly Option<bool> Changes = CommonFlags.Switch("--changes", "Print a sample only if its value or quality has changed.");

    public static Command Create() => Work.Command(
        "run", "Poll a plant until stopped.", [File, CommonFlags.For, Changes, .. Instruments.PlantOptions, .. NodeOption.Options], RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        call.UsualLogLevel = LogLevel.Information;
        var builder = KnownDrivers.NewBuilder().FromFile(call.Parsed.GetRequiredValue(File));
        var plan = builder.Plan();
        await using var instruments = new Instruments(call);
        instruments.Attach(builder);
        await using var host = NodeOption.CreateHost(call, builder, plan) ?? new LocalHost(builder, plan, call.Loggers);
        await instruments.StartAsync(host.Plant);

        var updates = host.Plant.Watch("*");
        var printing = Task.Run(() => new UpdatePrinter(call.Output, call.Parsed.GetValue(Changes)).PrintAsync(updates));
        await host.StartAsync(call.Stopping);
        call.StartCountdown();
        await Task.WhenAny(printing, call.UntilStoppedAsync());
        await host.DisposeAsync();
        await printing;
        return ExitStatus.Done;
    }
}
