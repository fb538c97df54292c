namespace Multidrop.Mqtt;

/// <summary>Where the broker listens.</summary>
internal sealed record BrokerAddress(string Host, int Port, bool UsesTls, bool IsLoopback)
{
    /// <exception cref="MultidropException">It is no such address. The text is not quoted: it may hold a password.</exception>
    public static BrokerAddress Parse(string text)
    {
        if (text.Contains('@', StringComparison.Ordinal))
            throw MultidropException.Invalid("The broker's address holds a user. Give it in username and password instead.");
        if (!Uri.TryCreate(text, UriKind.Absolute, out var uri)
            || uri is not { Scheme: "mqtt" or "mqtts", Host.Length: > 0, Port: not 0, PathAndQuery: "/", Fragment: "" })
        {
            throw MultidropException.Invalid("Give the broker as \"mqtt://host:1883\", or as \"mqtts://host:8883\" for TLS.");
        }

        var usesTls = uri.Scheme == "mqtts";
        var usualPort = usesTls ? 8883 : 1883;
        return new(uri.IdnHost, uri.Port < 0 ? usualPort : uri.Port, usesTls, uri.IsLoopback);
    }

    public override string ToString() =>
        $"{(UsesTls ? "mqtts" : "mqtt")}://{(Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]" : Host)}:{Port}";
}
