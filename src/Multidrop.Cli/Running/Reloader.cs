using System.Runtime.InteropServices;
using System.Threading.Channels;
using Multidrop.Cli.Services;
using Multidrop.Cli.Telemetry;

namespace Multidrop.Cli.Running;

/// <summary>Reloads a running plant on SIGHUP and, if it watches, when one of the plant's files has changed.</summary>
internal sealed class Reloader : IDisposable
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(250);

    // Requests that come during a reload are all met by the next one.
    private readonly Channel<bool> requests =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
    private readonly Invocation call;
    private readonly ServiceManager manager;
    private readonly FileWatch? watch;
    private readonly IDisposable? hangUp;

    /// <summary>Make it before the plant is first read, so that no change in between is missed.</summary>
    public Reloader(Invocation call, ServiceManager manager, string file, bool watches)
    {
        (this.call, this.manager) = (call, manager);

        // On Windows the signal means that the console is closing.
        hangUp = OperatingSystem.IsWindows()
            ? null
            : call.Terminal.OnSignal(PosixSignal.SIGHUP, () => requests.Writer.TryWrite(true));
        watch = watches ? new(() => call.Toolbox.NewBuilder().ReadFile(file).Files) : null;
    }

    public async Task RunAsync(Plant plant, CancellationToken cancellation)
    {
        while (true)
        {
            if (watch is null)
                await requests.Reader.WaitToReadAsync(cancellation);
            else
                await Task.Delay(LookEvery, cancellation);
            if (requests.Reader.TryRead(out _) || watch?.HasSettledOnChange() == true)
                await ReloadAsync(plant, cancellation);
        }
    }

    public void Dispose() => hangUp?.Dispose();

    private async Task ReloadAsync(Plant plant, CancellationToken cancellation)
    {
        manager.Reloading();
        try
        {
            watch?.Restart();
            await plant.ReloadAsync(cancellationToken: cancellation);
            OwnImages.TellOfLinksLeftOut(call, plant.Catalogue);
        }
        catch (MultidropException error)
        {
            var logger = call.Loggers.CreateLogger(ToolLog.Category);
            foreach (var problem in error.Problems.Select(problem => problem.ToString()).DefaultIfEmpty(error.Message))
                ToolLog.NotReloaded(logger, problem);
            if (call.Output.IsJson)
                call.Output.Error(error);
        }

        manager.Ready();
    }
}
