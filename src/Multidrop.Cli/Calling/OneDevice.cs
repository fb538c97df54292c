using Multidrop.Cli.Flags;
using Multidrop.Cli.Reaching;
using Multidrop.Cli.Running;

namespace Multidrop.Cli.Calling;

/// <summary>
/// The device of <c>read</c>, <c>write</c> and <c>call</c>. Its arguments can be checked before any port is opened.
/// </summary>
internal sealed class OneDevice : IAsyncDisposable
{
    public static readonly CommandCaller Caller = new(Environment.UserName, "local", CommandRole.Owner);

    private readonly Invocation call;

    /// <summary>Null where the plant is that of a <c>run</c>.</summary>
    private readonly PlantHost? host;

    public OneDevice(Invocation call)
    {
        this.call = call;
        if (call.Terminal.Running is { } running)
        {
            Plant = running.Plant;
            Info = Choose(Plant.Catalogue, call.Parsed.GetValue(DeviceFlags.Device));
            return;
        }

        var target = Target.From(call, StationUse.One);
        Clustering.NodeOption.RefuseSecondMaster(target, call.Parsed.GetValue(DeviceFlags.Plant));
        host = target.AddTo(call.Toolbox.NewBuilder()).Build(call.Loggers);
        Plant = host.Plant;
        Info = target.In(Plant.Catalogue);
    }

    public static IEnumerable<System.CommandLine.Option> Options =>
        [.. DeviceFlags.All, .. Reach.Options, .. Instruments.CallOptions];

    public Plant Plant { get; }

    public DeviceInfo Info { get; }

    /// <summary>Opens the device's link and no other, does the work, and closes the link again. A run's link is open.</summary>
    public async Task<int> UseAsync(Func<Task<int>> work)
    {
        await using var instruments = new Instruments(call);
        await using var running = host;
        await instruments.StartAsync(Plant);
        if (host is null)
            return await work();
        await host.StartAsync(call.Interrupted);
        try
        {
            using var span = call.Diagnostics.JoinCallersTrace($"multidrop {call.Parsed.CommandResult.Command.Name}");
            return await work();
        }
        finally
        {
            await call.Diagnostics.TakeLastMetricsAsync();
        }
    }

    /// <summary>Makes Ctrl-C a failure like any other, of the kind that the runtime gives a call at its shutdown.</summary>
    public static async Task<T> UnlessInterruptedAsync<T>(Task<T> work)
    {
        try
        {
            return await work;
        }
        catch (OperationCanceledException cause)
        {
            throw new MultidropException(ErrorKind.LinkDown, "The call was interrupted before it was done.", cause);
        }
    }

    public ValueTask DisposeAsync() => host?.DisposeAsync() ?? default;

    private static DeviceInfo Choose(PlantCatalogue catalogue, string? name)
    {
        name = Target.Choose([.. catalogue.Devices.Select(device => device.Name)], name);
        return catalogue.Devices.First(device => device.Name == name);
    }
}
