namespace Multidrop.Mqtt;

/// <summary>Something to publish.</summary>
internal sealed record Message(string Topic, byte[] Payload)
{
    /// <summary>QoS 1 rather than 0.</summary>
    public bool IsAcknowledged { get; init; }

    public bool IsRetained { get; init; }

    /// <summary>Whether the connection is of no use if the broker refuses this.</summary>
    public bool IsEssential { get; init; }
}

/// <summary>Something that the broker has delivered.</summary>
/// <param name="Topic">Its topic.</param>
/// <param name="Payload">Null if it was longer than <see cref="LongestPayload"/>.</param>
/// <param name="IsRetained">Whether the broker says that it keeps it.</param>
/// <param name="Expires">When it is too old to act on.</param>
internal sealed record Delivery(string Topic, byte[]? Payload, bool IsRetained, DateTimeOffset Expires)
{
    public const int LongestPayload = 64 * 1024;
}

/// <summary>The broker cannot be reached, has refused us, or is gone. The message says which, and what to do.</summary>
internal sealed class BrokerException(string message, Exception? cause = null) : Exception(message, cause);
