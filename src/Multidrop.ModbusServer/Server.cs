namespace Multidrop.ModbusServer;

/// <summary>One run of the extension: its units, its clients, and the round that looks after both once a second.</summary>
internal sealed class Server : IDisposable
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);

    private readonly ExtensionContext context;
    private readonly TaskCompletionSource stopping = new();
    private readonly LineShares lines;
    private volatile UnitDirectory units;

    public Server(ExtensionContext context)
    {
        this.context = context;
        Options = new(context.Setup);
        Log = new(context.Loggers.CreateLogger("Multidrop.ModbusServer"), Time);
        Clients = new(this);
        lines = new(context.Plant);
        units = UnitDirectory.TryCreate(context, lines, Log)
            ?? throw MultidropException.Invalid("The plant was reloaded while the server was starting.");
    }

    public ServerOptions Options { get; }

    public ServerLog Log { get; }

    public ClientList Clients { get; }

    public UnitDirectory Units => units;

    public TimeProvider Time => context.Plant.Time;

    public async Task RunAsync(Listener listener, CancellationToken cancellation)
    {
        using var registration = cancellation.UnsafeRegister(_ => stopping.TrySetResult(), null);
        Log.Listens(listener.Endpoint, isOpenToAllWriters: Options.LetsAnyPeerWrite && units.TakesWrites);
        try
        {
            while (!stopping.Task.IsCompleted)
            {
                if ((listener.Failure ?? units.Failure) is { } failure)
                    throw new InvalidOperationException(failure.Message, failure);
                FollowReload();
                Clients.CloseOverdue();
                context.ReportTable(Clients.Report($"Modbus clients of {listener.Endpoint}"));
                await PauseAsync(Period).ConfigureAwait(false);
            }
        }
        finally
        {
            // Their writes are on record before the history stops.
            stopping.TrySetResult();
            await Clients.CloseAllAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Waits, but no longer than the server runs.</summary>
    public async Task PauseAsync(TimeSpan time) =>
        await stopping.Task.WaitAsync(time, Time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    public void Dispose() => units.Dispose();

    /// <summary>A plant that these settings no longer fit has other settings too, so this run is about to end.</summary>
    private void FollowReload()
    {
        if (units.Version == context.Plant.Catalogue.Version || UnitDirectory.TryCreate(context, lines, Log) is not { } next)
            return;
        using var before = units;
        units = next;
    }
}
