using System.Diagnostics.Metrics;
using System.Text.Json;
using System.Text.RegularExpressions;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Tests.Telemetry;

/// <summary>The dashboard and the alert rules in packaging/monitoring.</summary>
public sealed partial class MonitoringTests
{
    private static readonly string Folder = Repository.PathOf("packaging/monitoring");

    [Theory]
    [InlineData("alerts.yml")]
    [InlineData("dashboard.json")]
    public void EachMetricLabelAndValueThatItNamesIsExportedByAHealthyPlant(string file) => PlantTesting.Simulate(
        plant => plant.AddModbus().AddLink(RtuLine(Meter(1, "hr:0"))).AddExtension(new Idler(), new Dictionary<string, string>()),
        async (simulated, time) =>
        {
            var exported = new HashSet<string>();
            using var listener = Listen(simulated.Plant, exported);
            await time.Delay(2.Seconds());
            listener.RecordObservableInstruments();
            var text = File.ReadAllText(Path.Combine(Folder, file)).Replace("\\\"", "\"", StringComparison.Ordinal);

            string[] named =
            [
                .. Name().Matches(text).Select(match => match.Value),
                .. from match in Matcher().Matches(text)
                   from value in match.Groups["values"].Value.Split('|')
                   select $"{match.Groups["label"]}={value}",
            ];

            Assert.Contains("multidrop_exchanges_total", named);
            Assert.Empty(named.Except(exported));
        });

    [NeedsFact("promtool")]
    public async Task PrometheusRaisesTheAlertsWhenItShould()
    {
        var cases = Repository.PathOf("tests/Multidrop.Tests/Telemetry/alert-cases.yml");

        var result = await OutsideProgram.RunAsync("promtool", "test", "rules", cases);

        Assert.True(result.ExitCode == 0, result.Output + result.Errors);
    }

    [NeedsFact("promtool")]
    public async Task PrometheusUnderstandsEachOfTheDashboardsQueries()
    {
        var panels = JsonElement.Parse(await File.ReadAllTextAsync(Path.Combine(Folder, "dashboard.json"))).GetProperty("panels");
        var rules =
            from panel in panels.EnumerateArray()
            from target in panel.GetProperty("targets").EnumerateArray()
            select new
            {
                record = $"panel{panel.GetProperty("id")}",
                expr = $"{target.GetProperty("expr")}".Replace("$__rate_interval", "5m", StringComparison.Ordinal),
            };
        var file = Path.GetTempFileName();
        await File.WriteAllTextAsync(file, JsonSerializer.Serialize(new { groups = new[] { new { name = "panels", rules } } }));

        var result = await OutsideProgram.RunAsync("promtool", "check", "rules", file);
        File.Delete(file);

        Assert.Contains($"SUCCESS: {panels.GetArrayLength()} rules", result.Output, StringComparison.Ordinal);
    }

    [GeneratedRegex(@"multidrop_\w+")]
    private static partial Regex Name();

    [GeneratedRegex("""(?<label>multidrop_\w+)(=~?|!=)"(?<values>[^"$]+)(?=")""")]
    private static partial Regex Matcher();

    private static MeterListener Listen(Plant plant, HashSet<string> exported)
    {
        var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
            (instrument.Meter.Scope == plant.Runtime.Context.Telemetry ? listener : null)?.EnableMeasurementEvents(instrument);
        listener.SetMeasurementEventCallback<int>((instrument, _, tags, _) => Note(instrument, tags));
        listener.SetMeasurementEventCallback<long>((instrument, _, tags, _) => Note(instrument, tags));
        listener.SetMeasurementEventCallback<double>((instrument, _, tags, _) => Note(instrument, tags));
        listener.Start();
        return listener;

        void Note(Instrument instrument, ReadOnlySpan<KeyValuePair<string, object?>> tags)
        {
            exported.Add(InPrometheus(instrument));
            foreach (var (key, value) in tags)
                exported.UnionWith([key.Replace('.', '_'), $"{key.Replace('.', '_')}={value}"]);
        }
    }

    /// <summary>As OpenTelemetry's specification translates a name: the unit is spelled out, and a counter is a total.</summary>
    private static string InPrometheus(Instrument instrument)
    {
        var unit = instrument.Unit switch { "s" => "_seconds", "By" => "_bytes", _ => "" };
        var kind = instrument switch
        {
            ObservableCounter<long> or ObservableCounter<double> => "_total",
            Histogram<double> => "_bucket",
            _ => "",
        };
        return instrument.Name.Replace('.', '_') + unit + kind;
    }

    private sealed class Idler : PlantExtension
    {
        public override string Name => "idler";

        public override string Summary => "Does nothing";

        protected internal override Task RunAsync(ExtensionContext context, CancellationToken cancellationToken) =>
            context.Plant.Events("*", cancellationToken).CountAsync(cancellationToken).AsTask();
    }
}
