using Multidrop.Drivers;

namespace Multidrop.Cli.Calling;

/// <summary>The words of <c>read</c> and <c>write</c>, each an address or a tag's name.</summary>
internal static class DeviceWords
{
    /// <summary>The tag that a word names; null if it is an address. A word that is both stays an address.</summary>
    /// <exception cref="MultidropException">It is neither.</exception>
    public static TagInfo? TagNamedBy(this DeviceInfo device, string word)
    {
        try
        {
            device.Describe(word);
            return null;
        }
        catch (MultidropException error) when (device.Tags.Count > 0)
        {
            var names = device.Tags.Select(tag => tag.Name);
            return device.FindTag(word) ?? throw error.WithDetail($"Nor is it a tag. {Values.Suggest(word, names)}");
        }
    }

    public static void RequireReadable(this DeviceInfo device, string[] words)
    {
        if (words.FirstOrDefault(word => !(device.TagNamedBy(word) ?? device.Describe(word)).IsReadable) is { } writeOnly)
            throw MultidropException.Invalid($"'{writeOnly}' can only be written.");
    }

    /// <summary>Reads them from the device now, the addresses in as few requests as they allow.</summary>
    public static async Task<IReadOnlyList<Sample>> SampleAsync(
        this Plant plant, DeviceInfo device, string[] words, CancellationToken cancellation)
    {
        var tags = Array.ConvertAll(words, device.TagNamedBy);
        string[] addresses = [.. words.Where((_, index) => tags[index] is null)];
        var client = plant.Device<DeviceClient>(device.Name);
        Queue<Sample> raw = new(addresses.Length == 0 ? [] : await client.ReadManyAsync(addresses, cancellation));
        List<Sample> samples = [];
        foreach (var tag in tags)
            samples.Add(tag is null ? raw.Dequeue() : await plant.ReadAsync(tag.Path, cancellation));
        return samples;
    }
}
