using System.Collections.Concurrent;

namespace Multidrop.ModbusServer;

/// <summary>The clients' way to the devices: each call waits for its peer's turn, and is charged with the line's time.</summary>
internal sealed class LineShares(Plant plant)
{
    private readonly ConcurrentDictionary<string, Meter> meters = [];

    /// <summary>Passes a write to the gate, which also puts on record one that is denied, has expired or was cancelled.</summary>
    public Task<object?> ExecuteAsync(Request request, DeviceInfo device, PlantCommand command)
    {
        Task<object?> Execute() =>
            plant.ExecuteAsync(command with { Expires = request.Expires, WaitsItsTurn = true }, null, request.Cancellation);

        return command.Caller.Role == CommandRole.View ? Execute() : InTurnAsync(request, device, Execute);
    }

    /// <summary>It makes the call even if the request is cancelled first, which the call must then heed.</summary>
    public async Task<T> InTurnAsync<T>(Request request, DeviceInfo device, Func<Task<T>> call)
    {
        using var turn = request.Peer.Turns.Join(device);
        if (!turn.Granted.IsCompleted && !FailsAtOnce(device))
            await turn.Granted.WaitAsync(request.Cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var meter = meters.GetOrAdd(device.Name, static (name, plant) => new(plant.Diagnostics, name), plant);
        meter.Begin();
        try
        {
            return await call().ConfigureAwait(false);
        }
        finally
        {
            request.Usage.AddLineTime(device.Link.Name, meter.End());
        }
    }

    private bool FailsAtOnce(DeviceInfo device) =>
        plant.Status.Any(status => status.Device == device.Name && status.State is DeviceState.Offline or DeviceState.LinkDown);

    /// <summary>A device's calls end in order, so what its counter has gained since the last end belongs to this one.</summary>
    private sealed class Meter(PlantDiagnostics diagnostics, string device)
    {
        private readonly Lock gate = new();
        private TimeSpan charged;
        private int calls;

        private TimeSpan Used => diagnostics.OfDevice(device)?.InTurnTime ?? TimeSpan.Zero;

        public void Begin()
        {
            lock (gate)
            {
                if (calls++ == 0)
                    charged = Used;
            }
        }

        public TimeSpan End()
        {
            lock (gate)
            {
                var before = charged;
                charged = Used;
                calls--;
                return charged > before ? charged - before : TimeSpan.Zero;
            }
        }
    }
}
