namespace Multidrop.Cluster;

/// <summary>Keeps a <see cref="ClusterSystem"/> running, and starts another when the node has been thrown out.</summary>
internal sealed class Membership(NodeContext node)
{
    private readonly TaskCompletionSource stopping = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Task running = Task.CompletedTask;

    /// <summary>Fails if the node cannot listen. Only later failures are tried again.</summary>
    public Task StartAsync()
    {
        var first = ListenAsync();
        running = RunAsync(first);
        return first;
    }

    public async Task StopAsync()
    {
        stopping.TrySetResult();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task RunAsync(Task<ClusterSystem> first)
    {
        var system = await first.ConfigureAwait(false);
        for (; system is not null; system = await ListenAgainAsync().ConfigureAwait(false))
        {
            await Task.WhenAny(system.Ended, system.Actors.WhenTerminated, stopping.Task).ConfigureAwait(false);
            if (!stopping.Task.IsCompleted)
                ClusterLog.Rejoining(node.Logger, node.Self);
            await system.LeaveAsync().ConfigureAwait(false);
            node.System = null;
        }
    }

    private async Task<ClusterSystem?> ListenAgainAsync()
    {
        while (!stopping.Task.IsCompleted)
        {
            try
            {
                return await ListenAsync().ConfigureAwait(false);
            }
            catch (MultidropException error)
            {
                ClusterLog.CannotListen(node.Logger, error.Reason);
                await Task.WhenAny(Task.Delay(node.Setup.Lease), stopping.Task).ConfigureAwait(false);
            }
        }

        return null;
    }

    private async Task<ClusterSystem> ListenAsync()
    {
        try
        {
            return node.System = await Task.Factory.StartNew(
                () => new ClusterSystem(node), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                .ConfigureAwait(false);
        }
        catch (Exception cause)
        {
            var address = node.Setup.Listen?.ToString() ?? node.Self;
            throw new MultidropException(ErrorKind.LinkDown,
                $"The node cannot listen on {address}: {cause.GetBaseException().Message.TrimEnd('.')}. Check that the address " +
                "is this machine's, and that no other program or node has the port.", cause);
        }
    }
}
