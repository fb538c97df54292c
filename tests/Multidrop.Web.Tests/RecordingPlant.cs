namespace Multidrop.Web.Tests;

/// <summary>
/// A served plant with a history, in which the drive has run too fast for a while and the valve has dropped out.
/// </summary>
internal sealed class RecordingPlant(ServedPlant served, DirectoryInfo folder) : IAsyncDisposable
{
    public ServedPlant Served => served;

    public static async Task<RecordingPlant> StartAsync()
    {
        var folder = Directory.CreateTempSubdirectory("multidrop-history-");
        var settings = new Dictionary<string, string> { ["path"] = Path.Combine(folder.FullName, "history.db") };
        var served = await ServedPlant.StartAsync(builder => builder.AddHistory(settings));
        var plant = served.Simulated.Plant;
        await plant.Subscribe("valve/heat").FirstAsync(sample => sample.Error is null);
        foreach (var value in (double[])[45.5, 20])
        {
            await served.AskAsync(
                "PUT /api/v1/tags/drive/setpoint", "operate", FormattableString.Invariant($"{{\"value\":{value}}}"));
            await plant.Subscribe("drive/setpoint").FirstAsync(sample => value.Equals(sample.Value));
        }

        served.Hall.SetDead("valve");
        await plant.Watch("valve").FirstAsync(update => update is DeviceStatus { State: DeviceState.Offline });
        while (!await plant.History!.ReadJournalAsync(new()).AnyAsync(entry => entry.Capture is not null))
            await Task.Delay(100);
        return new(served, folder);
    }

    public async ValueTask DisposeAsync()
    {
        await served.DisposeAsync();
        folder.Delete(recursive: true);
    }
}
