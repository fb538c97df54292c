using System.CommandLine;
using Microsoft.Extensions.Logging;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Running;
using Multidrop.Cli.Simulating;
using Multidrop.Simulation;

namespace Multidrop.Cli.Commands;

/// <summary>Runs the plant files that are shipped beside the tool as one plant, on simulated lines in real time.</summary>
internal static class DemoCommand
{
    public static Command Create() => Work.Command(
        "demo", "Show a simulated plant, live. It needs no hardware.",
        [CommonFlags.For, FaultFlag.Option, FaultFlag.Seed, .. DemoExtensions.Options, .. Instruments.PlantOptions], RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        // Log lines would tear the table, which tells the same.
        var hasTable = call.Terminal.OutIsScreen && !call.Output.IsJson;
        call.UsualLogLevel = hasTable ? LogLevel.Error : LogLevel.Warning;
        var faults = FaultFlag.All(call.Parsed);
        await using var instruments = new Instruments(call);
        using var extensions = new DemoExtensions(call);
        await using var demo = new SimulatedPlant(
            builder => extensions.AddTo(AddFiles(call.Toolbox.AddTo(builder))), loggers: call.Loggers);
        var injector = new FaultInjector(
            [.. demo.Plant.Catalogue.Links.Select(link => demo.Line(link.Name))],
            faults, call.Parsed.GetValue(FaultFlag.Seed));
        demo.Animate();
        await instruments.StartAsync(demo.Plant);
        foreach (var line in hasTable ? [] : extensions.Introduction)
            await call.Terminal.Error.WriteLineAsync(line);

        var (updates, printer) = (demo.Plant.Watch("*"), new UpdatePrinter(call));
        var table = hasTable ? new LiveTable(demo.Plant, [.. instruments.Notes, .. extensions.Introduction]) : null;
        var printing = table?.ShowAsync(call, updates) ?? printer.Start(updates);
        await demo.StartAsync();
        call.StartCountdown();
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(call.Stopping);
        Task[] script =
        [
            DemoScript.PrintAsync(demo.Plant, table is null ? printer.Print : table.Tell, ending.Token),

            // Whoever injects a fault wants to see that one alone.
            faults.Count == 0 ? DemoScript.FailStationAsync(demo, ending.Token) : Task.CompletedTask,
        ];
        await await Task.WhenAny(printing, call.RepeatAsync(FaultInjector.TickEvery, () =>
        {
            injector.Tick();
            demo.Animate();
        }));
        await ending.CancelAsync();
        await call.Diagnostics.TakeLastMetricsAsync();
        await demo.DisposeAsync();
        await call.FinishPrintingAsync(Task.WhenAll([printing, .. script]));
        return ExitStatus.Done;
    }

    private static PlantBuilder AddFiles(PlantBuilder builder) =>
        Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "demo"), "*.hocon")
            .OrderBy(file => Path.GetFileName(file) != "modbus.hocon").ThenBy(file => file, StringComparer.Ordinal)
            .Aggregate(builder, (plant, file) => plant.FromFile(file));
}
