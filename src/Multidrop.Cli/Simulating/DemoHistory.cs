namespace Multidrop.Cli.Simulating;

/// <summary>A history for the demo's page, in a folder that goes with the demo.</summary>
internal sealed class DemoHistory(Invocation call) : IDisposable
{
    private DirectoryInfo? folder;

    public PlantBuilder AddTo(PlantBuilder builder)
    {
        try
        {
            folder ??= Directory.CreateTempSubdirectory("multidrop-demo-");
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            call.Warn($"The demo has no history, for want of a temporary folder. {cause.Message}");
            return builder;
        }

        return builder.AddHistory(
            new Dictionary<string, string> { ["path"] = Path.Combine(folder.FullName, "history.db"), ["limit"] = "100MB" });
    }

    /// <summary>Called after the plant has stopped.</summary>
    public void Dispose()
    {
        try
        {
            folder?.Delete(recursive: true);
        }
        catch (IOException cause)
        {
            call.Warn($"The demo's history could not be removed. {cause.Message}");
        }
    }
}
