using Multidrop.Drivers;

namespace Multidrop.Text;

/// <summary>A device of the driver <c>text</c>. Its addresses are fields, as in <c>weigh.weight</c>.</summary>
public sealed class TextClient : DeviceClient
{
    internal TextClient(DeviceHandle device)
        : base(device)
    {
    }

    /// <summary>Sends a command or query of the plant file, with the effect that it has there.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="fields">A value for each field of its <c>send</c> pattern.</param>
    /// <param name="cancellationToken">Keeps it from being sent, if it has not left yet.</param>
    /// <returns>The fields of its reply.</returns>
    public Task<IReadOnlyDictionary<string, object>> SendAsync(
        string name, IReadOnlyDictionary<string, object>? fields = null, CancellationToken cancellationToken = default)
    {
        var texts = fields?.ToDictionary(pair => pair.Key, pair => Values.Format(pair.Value)) ?? [];
        return CallAsync(new TextCommand(name, new(texts)), cancellationToken);
    }
}
