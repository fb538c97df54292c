namespace Multidrop.Web.Page;

/// <summary>What the page remembers of a plant, whether or not a browser is looking.</summary>
internal sealed class PlantWatch : IDisposable
{
    private readonly Plant plant;
    private readonly ITimer timer;
    private volatile bool hasRun;

    public PlantWatch(Plant plant)
    {
        this.plant = plant;
        Recorder = plant.Diagnostics.StartRecording();
        Trends = new(plant);
        timer = plant.Time.CreateTimer(_ => Sample(), null, Trends.Step, Trends.Step);
    }

    public WireRecorder Recorder { get; }

    public Trends Trends { get; }

    public OutageLog Outages { get; } = new();

    /// <summary>A plant that has yet to start has not stopped, and can be shown.</summary>
    public bool HasPlantStopped()
    {
        if (!plant.IsRunning)
            return hasRun;
        hasRun = true;
        return false;
    }

    public void Dispose()
    {
        timer.Dispose();
        Recorder.Dispose();
    }

    private void Sample()
    {
        Trends.Sample();
        var devices = plant.Status;
        if (!HasPlantStopped())
            Outages.Note(devices, plant.Time.GetUtcNow());
    }
}
