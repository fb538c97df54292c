using Multidrop.Configuration.Files;

namespace Multidrop.Configuration;

/// <summary>A plant file as it was written, before any driver has looked at it.</summary>
/// <param name="Links">The links, each setting as text with its place.</param>
/// <param name="Problems">Mistakes of syntax and structure, and of tag lists.</param>
/// <param name="Files">The full path of every file that was read or looked for.</param>
/// <param name="Cluster">What stands under <c>multidrop.cluster</c>, by dotted key, with its place.</param>
internal sealed record PlantFile(
    IReadOnlyList<LinkOptions> Links,
    IReadOnlyList<PlantProblem> Problems,
    IReadOnlyList<string> Files,
    IReadOnlyDictionary<string, (string Value, string Place)> Cluster)
{
    /// <summary>Never throws for bad input: every mistake is among the problems, beside what could be understood.</summary>
    public static PlantFile Read(string path) => PlantReader.Read(path);
}
