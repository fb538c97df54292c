using System.Globalization;
using Microsoft.Extensions.Logging;

namespace Multidrop.Cli.Telemetry;

/// <summary>
/// Which signals the standard variables ask for, each null if they do not. The exporter reads the general variables itself, but
/// not those of one signal, and would send to localhost where an endpoint is misspelt.
/// </summary>
internal sealed record OtlpSettings(OtlpSignal? Traces, OtlpSignal? Metrics, OtlpSignal? Logs, TimeSpan LongestFlush)
{
    private const string Prefix = "OTEL_EXPORTER_OTLP_";

    private static readonly TimeSpan UsualFlush = TimeSpan.FromSeconds(2);
    private static readonly string[] Signals = ["TRACES", "METRICS", "LOGS"];
    private static readonly string[] Keys = ["ENDPOINT", "PROTOCOL", "HEADERS", "TIMEOUT"];

    public bool IsWanted => (Traces ?? Metrics ?? Logs) is not null;

    public static OtlpSettings Read(Func<string, string?> environment, ILogger log)
    {
        string? Get(string name) => environment(name)?.Trim() is { Length: > 0 } value ? value : null;
        bool Says(string name, string word) => word.Equals(Get(name), StringComparison.OrdinalIgnoreCase);

        // Where one signal has been given an endpoint, the others do not fall back on the default one.
        var needsEndpoint = Array.Exists(Signals, signal => Get($"{Prefix}{signal}_ENDPOINT") is not null);

        OtlpSignal? Of(string signal)
        {
            string NameOf(string key) => Get($"{Prefix}{signal}_{key}") is null ? Prefix + key : $"{Prefix}{signal}_{key}";

            OtlpSignal? Refuse(string key, string expected)
            {
                var what = signal.ToLowerInvariant();
                ToolLog.NotExported(log, NameOf(key), Get(NameOf(key)) ?? "", what, expected);
                return null;
            }

            var (endpoint, protocol) = (Get(NameOf("ENDPOINT")), Get(NameOf("PROTOCOL")) ?? "grpc");
            var isAsked = needsEndpoint ? endpoint is not null : Array.Exists(Keys, key => Get(NameOf(key)) is not null);
            if (!isAsked || Says("OTEL_SDK_DISABLED", "true") || Says($"OTEL_{signal}_EXPORTER", "none"))
                return null;
            var isAddress = Uri.TryCreate(endpoint, UriKind.Absolute, out var address) && address.Scheme is "http" or "https";
            if (endpoint is not null && !isAddress)
                return Refuse("ENDPOINT", "an address such as http://localhost:4317");
            if (protocol is not ("grpc" or "http/protobuf"))
                return Refuse("PROTOCOL", "grpc or http/protobuf");
            var ownAddress = NameOf("ENDPOINT") == Prefix + "ENDPOINT" ? null : address;
            return new(ownAddress, protocol != "grpc", Get(NameOf("HEADERS")), Milliseconds(Get(NameOf("TIMEOUT"))));
        }

        var flush = Milliseconds(Get(Prefix + "TIMEOUT")) is { } given ? TimeSpan.FromMilliseconds(given) : UsualFlush;
        return new(Of(Signals[0]), Of(Signals[1]), Of(Signals[2]), flush);
    }

    private static int? Milliseconds(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number > 0 ? number : null;
}

/// <summary>
/// How one signal is exported. <paramref name="OwnEndpoint"/> is used as it is, while the general one gets the signal's path.
/// </summary>
internal sealed record OtlpSignal(Uri? OwnEndpoint, bool IsHttp, string? Headers, int? TimeoutMilliseconds);
