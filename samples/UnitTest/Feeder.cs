using Multidrop;

namespace UnitTest;

/// <summary>The code under test. Each write to the feeder's register 10 drops a portion, so none may be sent twice.</summary>
public sealed class Feeder(Plant plant)
{
    private readonly DeviceClient device = plant.Device<DeviceClient>("feeder");

    public async Task FeedAsync(ushort order, CancellationToken cancellationToken = default)
    {
        try
        {
            await device.WriteAsync("hr:10", order, cancellationToken);
        }
        catch (MultidropException failure) when (failure.Kind == ErrorKind.OutcomeUnknown)
        {
            // Only the device knows whether the order arrived.
            if (await device.ReadAsync<ushort>("hr:10", cancellationToken) != order)
                await device.WriteAsync("hr:10", order, cancellationToken);
        }
    }
}
