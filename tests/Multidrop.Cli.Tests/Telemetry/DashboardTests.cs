using System.Diagnostics;
using System.Text.Json;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Telemetry;

/// <summary>A real backend, the Aspire dashboard, takes the demo's telemetry over gRPC.</summary>
public sealed class DashboardTests
{
    private static string? Program => Repository.PathOf("artifacts/dashboard") is var folder && Directory.Exists(folder)
        ? Directory.EnumerateFiles(folder, "Aspire.Dashboard", SearchOption.AllDirectories).FirstOrDefault()
        : null;

    [DashboardFact]
    public async Task APrintsHandshakeCanBeReadBackAsOneTrace()
    {
        await using var bench = await Bench.StartAsync();
        await using var dashboard = Start(home: bench.PathOf(""));
        var page = (await dashboard.ReadLineAsync(line => line.Contains("Now listening on: "))).Split(' ')[^1];
        var otlp = (await dashboard.ReadLineAsync(line => line.Contains("OTLP/gRPC listening on: "))).Split(' ')[^1];
        var start = Bench.Process("demo");
        (start.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"], start.Environment["OTEL_EXPORTER_OTLP_TIMEOUT"]) = (otlp, "50000");
        await using var demo = OutsideProgram.Start(start);

        await demo.ReadLineAsync(line => line.Contains("recorder event printed"));
        demo.Signal(ProgramSignal.Terminate);
        await demo.WaitForExitAsync();

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(page) };
        var data = JsonElement.Parse(await http.GetStringAsync("/api/telemetry/traces")).GetProperty("data");
        var spans = Items(data, "resourceSpans").SelectMany(one => Items(one, "scopeSpans"))
            .SelectMany(one => Items(one, "spans"))
            .ToList();
        var print = spans.Last(span => span.Field("name") == "logoprint print");
        var steps = spans
            .Where(span => span.TryGetProperty("parentSpanId", out var parent) && parent.GetString() == print.Field("spanId"))
            .OrderBy(span => span.Field("startTimeUnixNano"), StringComparer.Ordinal)
            .Select(span => span.Field("name").Replace("exchange: ", ""));
        string[] handshake = ["check state", "fetch", "write", "commit", "print"];
        Assert.Equal(handshake, steps.Where(handshake.Contains).Distinct());
        Assert.Contains("""{"key":"multidrop.device","value":{"stringValue":"recorder"}}""", print.GetRawText());
        Assert.Contains("Device recorder on link oven-line is online.", await http.GetStringAsync("/api/telemetry/logs"));
    }

    private static JsonElement.ArrayEnumerator Items(JsonElement owner, string name) => owner.GetProperty(name).EnumerateArray();

    private static OutsideProgram Start(string home)
    {
        var program = Program ?? throw new FileNotFoundException(DashboardFactAttribute.Missing);
        return OutsideProgram.Start(new ProcessStartInfo(program)
        {
            WorkingDirectory = Path.GetDirectoryName(program),
            Environment =
            {
                ["HOME"] = home,
                ["ASPNETCORE_URLS"] = "http://127.0.0.1:0",
                ["ASPIRE_DASHBOARD_OTLP_ENDPOINT_URL"] = "http://127.0.0.1:0",
                ["ASPIRE_DASHBOARD_API_ENABLED"] = "true",
                ["ASPIRE_DASHBOARD_UNSECURED_ALLOW_ANONYMOUS"] = "true",
                ["ASPIRE_DASHBOARD_TELEMETRY_OPTOUT"] = "true",
            },
        });
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class DashboardFactAttribute : FactAttribute
    {
        public const string Missing = "The Aspire dashboard has not been fetched. Run samples/dashboard/run --fetch.";

        public DashboardFactAttribute()
        {
            var isCi = string.Equals(Environment.GetEnvironmentVariable("CI"), "true", StringComparison.OrdinalIgnoreCase);
            Skip = new LinuxFactAttribute().Skip ?? (Program is null && !isCi ? Missing : null);
        }
    }
}
