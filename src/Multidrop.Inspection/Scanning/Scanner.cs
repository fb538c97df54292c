using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Multidrop.Drivers;
using Multidrop.Telemetry;

namespace Multidrop.Inspection;

/// <summary>How one station took one question.</summary>
/// <param name="Station">Null for a device that has no number.</param>
/// <param name="Failure">Null if it answered, were it only with a refusal.</param>
/// <param name="Took">From the request's first byte to the reply's last.</param>
internal sealed record Knocked(int? Station, MultidropException? Failure, TimeSpan Took)
{
    /// <summary>What it says of itself, such as its vendor; null if it does not.</summary>
    public IReadOnlyDictionary<string, string>? Identification { get; init; }
}

/// <summary>
/// Asks stations whether they are there, through the ordinary runtime and with the question that each driver puts to an offline
/// station. The plant has one device at a time, and a reload swaps it while the port stays open.
/// </summary>
internal sealed class Scanner(IReadOnlyList<Driver> drivers, ILoggerFactory loggers) : WireObserver, IAsyncDisposable
{
    private const int MostReopenings = 8;
    private const string IdentifyingOperation = "read-identification";

    private static readonly TimeSpan ReopenPause = TimeSpan.FromMilliseconds(100);

    private readonly ConcurrentDictionary<int, bool> heard = [];
    private PlantHost? host;
    private volatile Explainer? line;
    private volatile string? asked;
    private volatile bool isReportedAbsent;
    private long lastTicks;
    private int knocks;

    private TimeSpan Took => TimeSpan.FromTicks(Volatile.Read(ref lastTicks));

    public static MultidropException CannotAsk(DeviceSetup device) => MultidropException.Invalid(
        $"With these settings, {device.Driver.Name} has no question that a device would answer. Listen with sniff instead.");

    /// <summary>The stations that have sent a good frame since the last call, in time or not.</summary>
    public IReadOnlyList<int> TakeHeard() => [.. heard.Keys.Where(station => heard.TryRemove(station, out _))];

    /// <summary>Asks the link's only device. A port that does not open fails as <see cref="ErrorKind.LinkDown"/>.</summary>
    public async Task<Knocked> KnockAsync(LinkOptions link, CancellationToken cancellation)
    {
        // A new name each time, so that no station inherits the state of the one before.
        var device = link.Devices[0] with { Name = FormattableString.Invariant($"scan-{++knocks}") };
        var plant = await SwitchToAsync(link with { Devices = [device] }, cancellation);
        line = new(plant.Runtime.Plan.Links[0]);
        var setup = line.Setup;
        for (var reopenings = 0; ; reopenings++)
        {
            try
            {
                await plant.Runtime.Context.Registry.Device(device.Name).CallAsync(new Knock(), null, cancellation);
                return asked == device.Name ? new(setup.Station, null, Took) : throw CannotAsk(setup);
            }
            catch (MultidropException error) when (error.Kind == ErrorKind.LinkDown && knocks > 1 && reopenings < MostReopenings)
            {
                // The runtime renews a TCP connection on which nobody answers.
                await Task.Delay(ReopenPause * (reopenings + 1), cancellation);
            }
            catch (MultidropException error) when (error.Kind is not (ErrorKind.LinkDown or ErrorKind.Invalid))
            {
                // A module or gateway also refuses in the name of a station that is not there.
                return new(setup.Station, error.Kind == ErrorKind.Refused && !isReportedAbsent ? null : error, Took);
            }
        }
    }

    /// <summary>Asks the link's only device what it is, if its driver has an operation for that.</summary>
    public async Task<IReadOnlyDictionary<string, string>?> IdentifyAsync(LinkOptions link, CancellationToken cancellation)
    {
        if (line is null
            || !OperationInfo.AllOf(line.Setup.Driver).Any(info => info is { Name: IdentifyingOperation, Effect: Effect.Read }))
        {
            return null;
        }

        var device = link.Devices[0] with { Name = FormattableString.Invariant($"scan-{++knocks}") };
        var plant = await SwitchToAsync(link with { Devices = [device] }, cancellation);
        try
        {
            var command = new OperationCommand(
                CommandCaller.Program, device.Name, IdentifyingOperation, new Dictionary<string, string>());
            return await plant.ExecuteAsync(command, null, cancellation) as IReadOnlyDictionary<string, string>;
        }
        catch (MultidropException)
        {
            // Most devices refuse or ignore the question, and have been found all the same.
            return null;
        }
    }

    public override void OnFrame(LinkSetup link, TimeSpan time, ReadOnlySpan<byte> frame)
    {
        if (line?.Explain(frame, fromDevice: true) is { Fault: null, Station: { } station })
            heard[station] = true;
    }

    public override void OnAttempt(DeviceSetup device, in Attempt attempt)
    {
        if (attempt.Request is Message)
            return;
        Volatile.Write(ref lastTicks, (attempt.EndedAt - attempt.SentAt).Ticks);
        isReportedAbsent = attempt.Error is null && attempt.Request.ReportsAbsence(attempt.Received.Span);
        asked = device.Name;
    }

    public ValueTask DisposeAsync() => host?.DisposeAsync() ?? default;

    private async Task<Plant> SwitchToAsync(LinkOptions link, CancellationToken cancellation)
    {
        if (host is not null)
        {
            await host.Plant.ReloadAsync([link], cancellation);
            return host.Plant;
        }

        host = drivers.PlantOf(link).WithoutPolls().Build(loggers);
        host.Plant.Runtime.Context.Telemetry.Add(this);
        await host.StartAsync(cancellation);
        return host.Plant;
    }

    [Operation("probe", Effect.Read, "Asks whether the station is there.")]
    private sealed record Knock : Operation<DeviceProtocol, Done>
    {
        protected override async ValueTask<Done> RunAsync(DeviceProtocol device, Session session)
        {
            await device.ProbeAsync(session);
            return default;
        }
    }
}
