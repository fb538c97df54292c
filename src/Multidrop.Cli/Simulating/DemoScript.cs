using Multidrop.Modbus;
using Multidrop.Simulation;

namespace Multidrop.Cli.Simulating;

/// <summary>
/// What happens in the demo, over and over: the recorder prints a line, and a station on its line fails and comes back.
/// </summary>
internal static class DemoScript
{
    private const string Line = "oven-line";
    private const string Recorder = "recorder";
    private const string Victim = "mixer";

    private static readonly TimeSpan Round = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan BeforePrint = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan BeforeFailure = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan Outage = TimeSpan.FromSeconds(3);

    public static async Task PrintAsync(Plant plant, Action<Update> tell, CancellationToken cancellation)
    {
        await Task.Delay(BeforePrint, cancellation);
        for (var batch = 42; ; batch++)
        {
            var fields = new Dictionary<string, object?> { ["text"] = FormattableString.Invariant($"Batch {batch}") };
            try
            {
                await plant.Device<LogoprintClient>(Recorder).PrintAsync($"{fields["text"]}", cancellation);
                tell(new DeviceEvent(DateTimeOffset.UtcNow, Recorder, "printed", fields));
            }
            catch (MultidropException error) when (!cancellation.IsCancellationRequested)
            {
                (fields["error"], fields["message"]) = (error.Kind, error.Message);
                tell(new DeviceEvent(DateTimeOffset.UtcNow, Recorder, "print-failed", fields));
            }
            catch (MultidropException)
            {
                // The demo ended in the middle of the handshake.
                return;
            }

            await Task.Delay(Round, cancellation);
        }
    }

    public static async Task FailStationAsync(SimulatedPlant demo, CancellationToken cancellation)
    {
        await Task.Delay(BeforeFailure, cancellation);
        while (true)
        {
            demo.Line(Line).SetDead(Victim);
            await Task.Delay(Outage, cancellation);

            // On a slow machine the runtime may need longer to notice.
            await demo.Plant.Watch(Victim, cancellation)
                .AnyAsync(update => update is DeviceStatus { State: DeviceState.Offline }, cancellation);
            demo.Line(Line).SetDead(Victim, isDead: false);
            await Task.Delay(Round - Outage, cancellation);
        }
    }
}
