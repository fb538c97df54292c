using System.Collections;
using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Multidrop.Simulation;

namespace Multidrop.Cli.Simulating;

/// <summary>
/// What happens in simulated devices, as events. The queue is bounded, so that output nobody reads never stops a device.
/// </summary>
internal sealed class Happenings
{
    private const int MostQueued = 10_000;

    private readonly Channel<Update> queue;
    private long missed;

    public Happenings() => queue = Channel.CreateBounded<Update>(
        new BoundedChannelOptions(MostQueued) { FullMode = BoundedChannelFullMode.DropOldest },
        _ => Interlocked.Increment(ref missed));

    /// <summary>Listens to each public event of the line's simulators, whichever driver they come from.</summary>
    public void Listen(SimulatedLine line)
    {
        foreach (var (device, simulator) in line.Simulators.DistinctBy(pair => pair.Value))
        {
            foreach (var source in simulator.GetType().GetEvents())
            {
                var name = PlainData.Hyphenated(source.Name);
                source.AddEventHandler(simulator, HandlerFor(source, details => queue.Writer.TryWrite(
                    new DeviceEvent(DateTimeOffset.UtcNow, device, name, FieldsOf(details is [var only] ? only : details)))));
            }
        }
    }

    public void End() => queue.Writer.TryComplete();

    public async IAsyncEnumerable<Update> ReadAsync([EnumeratorCancellation] CancellationToken cancellation = default)
    {
        await foreach (var update in queue.Reader.ReadAllAsync(cancellation))
            yield return update with { Missed = Interlocked.Exchange(ref missed, 0) };
    }

    private static Delegate HandlerFor(EventInfo source, Action<object?[]> tell)
    {
        var type = source.EventHandlerType ?? typeof(Action);
        var details = type.GetMethod(nameof(Action.Invoke))?.GetParameters() ?? [];
        var parameters = details.Select(detail => Expression.Parameter(detail.ParameterType)).ToList();
        var boxed = Expression.NewArrayInit(typeof(object), parameters.Select(one => Expression.Convert(one, typeof(object))));
        return Expression.Lambda(type, Expression.Invoke(Expression.Constant(tell), boxed), parameters).Compile();
    }

    private static Dictionary<string, object?> FieldsOf(object? detail) => detail switch
    {
        string text => new() { ["text"] = text },
        not (null or IEnumerable) when !PlainData.IsScalar(detail) => PlainData.Members(detail).ToDictionary(),
        _ => new() { ["value"] = detail },
    };
}
