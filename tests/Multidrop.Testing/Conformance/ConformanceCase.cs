using System.Text.Json;
using Multidrop.Drivers;

namespace Multidrop.Testing;

/// <summary>
/// What one side sends: a frame, a <see cref="CanFrame"/> as its bytes, or words of an image with their high bytes first.
/// </summary>
public sealed record ConformanceStep(bool FromHost, byte[] Bytes)
{
    public override string ToString() => $"{(FromHost ? "host" : "device")}: {Values.Hex(Bytes)}";
}

/// <summary>A conversation from tests/conformance.</summary>
public sealed record ConformanceCase(string Id, string What, string Origin, string Variant, IReadOnlyList<ConformanceStep> Steps)
{
    /// <summary>
    /// A file's cases by id. Cases from public sources are not ours to keep; they join in if a folder
    /// beside the checkout has them.
    /// </summary>
    public static IReadOnlyDictionary<string, ConformanceCase> Load(string name)
    {
        var outside = Repository.PathOf($"../shared/conformance/{name}.json");
        var borrowed = File.Exists(outside) ? Read(outside).Where(one => one.Origin == "public") : [];
        return Read(Repository.PathOf($"tests/conformance/{name}.json")).Concat(borrowed).ToDictionary(one => one.Id);
    }

    private static List<ConformanceCase> Read(string path)
    {
        using var file = JsonDocument.Parse(File.ReadAllBytes(path));
        return
        [
            .. file.RootElement.EnumerateArray().Select(one => new ConformanceCase(
                Text(one, "id"), Text(one, "what"), Text(one, "origin"), Text(one, "variant"),
                [.. one.GetProperty("steps").EnumerateArray()
                    .Select(step => new ConformanceStep(Text(step, "from") == "host", BytesOf(step)))])),
        ];
    }

    private static string Text(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var value) ? value.ToString() : "";

    private static byte[] BytesOf(JsonElement step)
    {
        var bytes = Hex.Parse(Text(step, "hex") + Text(step, "words"));
        if (!step.TryGetProperty("can-id", out var id))
            return bytes;
        var isRemote = step.TryGetProperty("rtr", out var remote) && remote.GetBoolean();
        return new CanFrame(id.GetInt32(), bytes) { IsRemote = isRemote }.ToBytes();
    }
}
