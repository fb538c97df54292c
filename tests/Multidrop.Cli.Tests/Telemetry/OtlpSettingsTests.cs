using Microsoft.Extensions.Logging;
using Multidrop.Cli.Telemetry;

namespace Multidrop.Cli.Tests.Telemetry;

public sealed class OtlpSettingsTests
{
    [Theory]
    [InlineData("", "---", "")]
    [InlineData("~ENDPOINT=", "---", "")]
    [InlineData("~ENDPOINT=http://collector:4317", "ggg", "")]
    [InlineData("~PROTOCOL=http/protobuf", "hhh", "")]
    [InlineData("~TRACES_ENDPOINT=http://collector/t ~PROTOCOL=http/protobuf", "h--", "")]
    [InlineData("~ENDPOINT=http://collector ~LOGS_PROTOCOL=http/protobuf OTEL_METRICS_EXPORTER=none", "g-h", "")]
    [InlineData("~ENDPOINT=http://collector OTEL_SDK_DISABLED=TRUE", "---", "")]
    [InlineData("~ENDPOINT=collector:4317", "---", "OTEL_EXPORTER_OTLP_ENDPOINT is 'collector:4317'")]
    [InlineData("~ENDPOINT=http://collector ~METRICS_PROTOCOL=http/json", "g-g", "so metrics are not exported")]
    public async Task EachSignalGoesByGrpcByHttpOrNotAtAll(string variables, string expected, string complaint)
    {
        var environment = variables.Replace("~", "OTEL_EXPORTER_OTLP_").Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
        var errors = new StringWriter();
        var log = new ErrorLog(errors, LogLevel.Error);

        var settings = OtlpSettings.Read(environment.GetValueOrDefault, log);
        log.Dispose();
        await log.Written;

        Assert.Equal(expected, string.Concat(new[] { settings.Traces, settings.Metrics, settings.Logs }.Select(
            signal => signal is null ? '-' : signal.IsHttp ? 'h' : 'g')));
        Assert.Equal(complaint.Length > 0, errors.ToString().Length > 0);
        Assert.Contains(complaint, errors.ToString());
    }
}
