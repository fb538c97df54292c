using System.CommandLine;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Live;
using Multidrop.Cli.Running;
using Multidrop.Simulation;

namespace Multidrop.Cli.Commands;

internal static class DemoCommand
{
    public static Command Create() => Work.Command(
        "demo", "Show a simulated plant, live. It needs no hardware.", [CommonFlags.For, .. Instruments.PlantOptions], RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        await using var instruments = new Instruments(call);
        await using var demo = new SimulatedPlant(builder =>
        {
            builder.AddKnownDrivers();
            foreach (var file in Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "demo"), "*.hocon").Order())
                builder.FromFile(file);
            instruments.Attach(builder);
        }, loggers: call.Loggers);
        await instruments.StartAsync(demo.Plant);
        var printing = new UpdatePrinter(call.Output, onlyChanges: false).PrintAsync(demo.Plant.Watch("*"));
        await demo.StartAsync();
        call.StartCountdown();
        await using (new Timer(_ => demo.Animate(), null, 0, 100))
            await call.UntilStoppedAsync();
        await demo.DisposeAsync();
        await printing;
        return ExitStatus.Done;
    }
}
