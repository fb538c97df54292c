using System.Text.Json;

namespace Multidrop.Mqtt;

/// <summary>Follows the STATE of the primary host application, across connections.</summary>
internal sealed class PrimaryHost(string id)
{
    private long onlineSince = long.MinValue;

    public string Topic { get; } = $"spBv1.0/STATE/{id}";

    /// <summary>Why it does not count as online; null if it does.</summary>
    public string? Absence { get; private set; }

    /// <summary>A new connection knows nothing until the broker tells it.</summary>
    public void Forget() => Absence = $"The primary host '{id}' has published no STATE.";

    public void OnState(byte[]? payload)
    {
        if (Parse(payload) is not var (isOnline, timestamp))
        {
            if (Absence is not null)
                Absence = $"The STATE of the primary host '{id}' is not the JSON of Sparkplug 3.0.";
            return;
        }

        // A will of the host's last connection may come after the birth of its next.
        if (timestamp < onlineSince)
        {
            if (Absence is not null)
                Absence = $"The STATE of the primary host '{id}' is older than its last one. Check its clock.";
            return;
        }

        if (isOnline)
            onlineSince = timestamp;
        Absence = isOnline ? null : $"The primary host '{id}' is offline.";
    }

    private static (bool IsOnline, long Timestamp)? Parse(byte[]? payload)
    {
        try
        {
            using var state = JsonDocument.Parse(payload ?? []);
            return (state.RootElement.GetProperty("online").GetBoolean(), state.RootElement.GetProperty("timestamp").GetInt64());
        }
        catch (Exception cause)
            when (cause is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            return null;
        }
    }
}
