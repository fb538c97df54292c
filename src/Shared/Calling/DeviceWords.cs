using Multidrop.Drivers;

namespace Multidrop.Calling;

/// <summary>A word of <c>read</c> or <c>write</c>, and the tag or the address that it stands for.</summary>
internal sealed record DeviceWord(string Text, TagInfo Point, bool IsTag);

internal static class DeviceWords
{
    /// <summary>A word that is both an address and a tag's name stays an address.</summary>
    /// <exception cref="MultidropException">It is neither.</exception>
    public static DeviceWord Resolve(this DeviceInfo device, string word)
    {
        try
        {
            return new(word, device.Describe(word), IsTag: false);
        }
        catch (MultidropException error) when (device.Tags.Count > 0)
        {
            var names = device.Tags.Select(tag => tag.Name);
            var tag = device.FindTag(word) ?? throw error.WithDetail($"Nor is it a tag. {Values.Suggest(word, names)}");
            return new(word, tag, IsTag: true);
        }
    }

    /// <summary>The tag that a word names; null if it is an address.</summary>
    public static TagInfo? TagNamedBy(this DeviceInfo device, string word) =>
        device.Resolve(word) is { IsTag: true } found ? found.Point : null;

    public static List<DeviceWord> ResolveReadable(this DeviceInfo device, IEnumerable<string> words) =>
    [
        .. words.Select(device.Resolve).Select(
            word => word.Point.IsReadable ? word : throw MultidropException.Invalid($"'{word.Text}' can only be written.")),
    ];

    /// <summary>Reads them from the device now: the addresses together, and then the tags together.</summary>
    public static async Task<IReadOnlyList<Sample>> SampleAsync(
        this Plant plant, DeviceInfo device, List<DeviceWord> words, CancellationToken cancellation)
    {
        string[] addresses = [.. words.Where(word => !word.IsTag).Select(word => word.Text)];
        string[] tags = [.. words.Where(word => word.IsTag).Select(word => word.Point.Name)];
        var client = plant.Device<DeviceClient>(device.Name);
        Queue<Sample> ofAddresses = new(addresses.Length == 0 ? [] : await client.ReadManyAsync(addresses, cancellation));
        Queue<Sample> ofTags = new(tags.Length == 0 ? [] : await plant.ReadManyAsync(device.Name, tags, cancellation));
        return words.ConvertAll(word => (word.IsTag ? ofTags : ofAddresses).Dequeue());
    }
}
