namespace Multidrop.Cli.Reaching;

/// <summary>What a command has in place of a plant of its own, when a <c>run</c> carries it out.</summary>
/// <param name="Plant">The run's plant.</param>
/// <param name="Folder">The working folder of the process that asks, from which its files are counted.</param>
internal sealed record RunningPlant(Plant Plant, string Folder)
{
    /// <summary>These would name the run's own streams, and not those of the process that asks.</summary>
    private static readonly string[] OwnStreams = ["/dev/stdin", "/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/"];

    /// <summary>A path that was typed, as the run must open it.</summary>
    public string PathOf(string typed)
    {
        if (OwnStreams.Any(stream => typed.StartsWith(stream, StringComparison.Ordinal)))
        {
            throw MultidropException.Invalid(
                $"The plant's run carries this out, and cannot reach {typed}. Name an ordinary file.");
        }

        var path = typed.Length == 0 ? typed : Path.Combine(Folder, typed);
        if (PipePlace.IsService && path.Length > 0 && IsTemporary(Path.GetFullPath(path)))
        {
            throw MultidropException.Invalid(
                $"The service carries this out, and has a /tmp of its own. Name a file in {Environment.CurrentDirectory}.");
        }

        return path;
    }

    private static bool IsTemporary(string path) =>
        path.StartsWith("/tmp/", StringComparison.Ordinal) || path.StartsWith("/var/tmp/", StringComparison.Ordinal);
}
