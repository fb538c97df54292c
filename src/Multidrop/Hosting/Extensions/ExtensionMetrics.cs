using System.Diagnostics.Metrics;

namespace Multidrop.Hosting;

/// <summary>The extensions' health, for alerts.</summary>
internal static class ExtensionMetrics
{
    public static void Publish(Meter meter, ExtensionHost extensions) => meter.CreateObservableUpDownCounter(
        "multidrop.extension.state", () => States(extensions), "{extension}", "1 for the state that an extension is in, else 0.");

    private static IEnumerable<Measurement<int>> States(ExtensionHost extensions) =>
        from extension in extensions.Status
        from state in Enum.GetValues<ExtensionState>()
        select new Measurement<int>(
            state == extension.State ? 1 : 0,
            new("multidrop.extension", extension.Name),
            new("multidrop.state", Words.Of(state)));
}
