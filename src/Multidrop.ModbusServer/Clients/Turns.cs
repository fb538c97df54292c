using Multidrop.Drivers;

namespace Multidrop.ModbusServer;

/// <summary>
/// One peer's requests on their way to the lines. A line serves whoever waits for it in rotation, so a peer could buy turns by
/// opening connections. Here it gets as many at a device as the link has in flight, and one more on the whole link, so that a
/// device which is busy for long does not cut the peer off from the others.
/// </summary>
internal sealed class Turns
{
    private readonly Lock gate = new();
    private readonly List<Turn> granted = [];
    private readonly List<Turn> waiting = [];

    public Turn Join(DeviceInfo device)
    {
        var turn = new Turn(this, device);
        lock (gate)
        {
            if (HasRoomFor(turn))
            {
                granted.Add(turn);
                turn.Grant();
            }
            else
            {
                waiting.Add(turn);
            }
        }

        return turn;
    }

    private void Leave(Turn ended)
    {
        lock (gate)
        {
            granted.Remove(ended);
            waiting.Remove(ended);
        }

        while (TakeNext() is { } next)
            next.Grant();
    }

    private Turn? TakeNext()
    {
        lock (gate)
        {
            if (waiting.Find(HasRoomFor) is not { } next)
                return null;
            waiting.Remove(next);
            granted.Add(next);
            return next;
        }
    }

    private bool HasRoomFor(Turn turn) =>
        granted.Count(other => other.Device.Name == turn.Device.Name) < turn.InFlight
        && granted.Count(other => other.Device.Link.Name == turn.Device.Link.Name) <= turn.InFlight;

    /// <summary>A place in the queue. Disposing it passes the turn on.</summary>
    internal sealed class Turn(Turns turns, DeviceInfo device) : IDisposable
    {
        private readonly TaskCompletionSource signal = new();

        public DeviceInfo Device => device;

        public int InFlight { get; } =
            device.Link.Settings.TryGetValue("in-flight", out var text) ? Values.ToInteger(text, 1, int.MaxValue) : 1;

        public Task Granted => signal.Task;

        public void Grant() => signal.SetResult();

        public void Dispose() => turns.Leave(this);
    }
}
