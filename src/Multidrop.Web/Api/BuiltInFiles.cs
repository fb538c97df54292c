namespace Multidrop.Web.Api;

/// <summary>The files that are built into the package.</summary>
internal static class BuiltInFiles
{
    /// <summary>Each with its path below the folder, with forward slashes on whichever system it was built.</summary>
    public static IEnumerable<(string Name, byte[] Bytes)> In(string folder) =>
        from name in typeof(BuiltInFiles).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal)
        where name.StartsWith(folder, StringComparison.Ordinal)
        select (name[folder.Length..].Replace('\\', '/'), Read(name));

    private static byte[] Read(string name)
    {
        using var stream = typeof(BuiltInFiles).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(name);
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
