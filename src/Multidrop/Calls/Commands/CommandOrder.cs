namespace Multidrop.Calls;

/// <summary>Keeps the commands that come by one way in their order, however long each takes to be recorded.</summary>
internal sealed class CommandOrder
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, Turn> latest = [];

    public Turn Take(string via)
    {
        lock (gate)
            return latest[via] = new(this, via, latest.GetValueOrDefault(via)?.Ended ?? Task.CompletedTask);
    }

    /// <summary>Disposing it lets the next command go.</summary>
    internal sealed class Turn(CommandOrder order, string via, Task reached) : IDisposable
    {
        private readonly TaskCompletionSource ended = new();

        public Task Reached => reached;

        public Task Ended => ended.Task;

        public void Dispose()
        {
            lock (order.gate)
            {
                if (order.latest[via] == this)
                    order.latest.Remove(via);
            }

            ended.SetResult();
        }
    }
}
