namespace Multidrop.Web.Page;

/// <summary>What the page remembers of a plant, whether or not a browser is looking.</summary>
internal sealed class PlantWatch : IDisposable
{
    private readonly ITimer timer;

    public PlantWatch(Plant plant)
    {
        Recorder = plant.Diagnostics.StartRecording();
        Trends = new(plant);
        timer = plant.Time.CreateTimer(_ => Sample(plant), null, Trends.Step, Trends.Step);
    }

    public WireRecorder Recorder { get; }

    public Trends Trends { get; }

    public OutageLog Outages { get; } = new();

    public void Dispose()
    {
        timer.Dispose();
        Recorder.Dispose();
    }

    private void Sample(Plant plant)
    {
        Trends.Sample();
        if (plant.IsRunning)
            Outages.Note(plant.Status, plant.Time.GetUtcNow());
    }
}
