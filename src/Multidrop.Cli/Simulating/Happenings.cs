using System.Collections;
using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Multidrop.Cli.Printing;
using Multidrop.Simulation;

namespace Multidrop.Cli.Simulating;

/// <summary>What happens in simulated devices, as events. The queue is bounded, so that output nobody reads never stops a device.</summary>
internal sealed class Happenings
{
    private const int MostQueued = 10_000;

    private readonly Channel<Update> queue;
    private long missed;

    public Happenings() => queue = Channel.CreateBounded<Update>(
        new BoundedChannelOptions(MostQueued) { FullMode = BoundedChannelFullMode.DropOldest }, _ => Interlocked.Increment(ref missed));

    /// <summary>Listens to each public <c>event Action&lt;T&gt;</c> of the line's simulators, whichever driver they come from.</summary>
    public void Listen(SimulatedLine line)
    {
        foreach (var (device, simulator) in line.Simulators.DistinctBy(pair => pair.Value))
        {
            foreach (var source in simulator.GetType().GetEvents())
            {
                if (source.EventHandlerType is not { IsGenericType: true } type || type.GetGenericTypeDefinition() != typeof(Action<>))
                    continue;
                Action<object?> tell = detail => Tell(device, Words.Kebab(source.Name), detail);
                var relay = Activator.CreateInstance(typeof(Relay<>).MakeGenericType(type.GenericTypeArguments), tell);
                source.AddEventHandler(simulator, Delegate.CreateDelegate(type, relay ?? tell, nameof(Relay<>.Pass)));
            }
        }
    }

    public void Tell(string device, string name, object? detail) => queue.Writer.TryWrite(new DeviceEvent(DateTimeOffset.UtcNow, device, name, detail switch
    {
        string text => new() { ["text"] = text },
        not (null or IEnumerable) when !PlainData.IsScalar(detail) => PlainData.Members(detail).ToDictionary(),
        _ => new Dictionary<string, object?> { ["value"] = detail },
    }));

    public void End() => queue.Writer.TryComplete();

    public async IAsyncEnumerable<Update> ReadAsync([EnumeratorCancellation] CancellationToken cancellation = default)
    {
        await foreach (var update in queue.Reader.ReadAllAsync(cancellation))
            yield return update with { Missed = Interlocked.Exchange(ref missed, 0) };
    }

    private sealed class Relay<T>(Action<object?> tell)
    {
        public void Pass(T detail) => tell(detail);
    }
}
