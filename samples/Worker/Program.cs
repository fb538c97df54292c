using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Multidrop;
using Multidrop.Modbus;
using OpenTelemetry;
using OpenTelemetry.Resources;
using Worker;

var builder = Host.CreateApplicationBuilder(args);
var plantFile = Path.Combine(builder.Environment.ContentRootPath, "plant.hocon");
builder.Services.AddMultidrop(m => m.AddModbus().FromFile(plantFile));
builder.Services.AddHostedService<OvenWatch>();

var telemetry = builder.Services.AddOpenTelemetry()
    .ConfigureResource(resource => resource.AddService("oven-watch"))
    .WithTracing(tracing => tracing.AddSource("Multidrop"))
    .WithMetrics(metrics => metrics.AddMeter("Multidrop"))
    .WithLogging();
if (builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"] is not null)
    telemetry.UseOtlpExporter();

await builder.Build().RunAsync();
