using System.Text;
using Multidrop.Configuration;

namespace Multidrop.Tests.Configuration.Files;

/// <summary>A folder to write plant files into, and short ways to say what was read from them.</summary>
public abstract class PlantFolder : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("multidrop-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>A plant whose only device holds <paramref name="body"/>, which starts on line 2.</summary>
    protected static string Device(string body) =>
        $"multidrop.links.l {{ endpoint = COM1, devices.d {{ driver = x\n{body}\n}} }}\n";

    protected static string Describe(NamedOptions options) =>
        string.Concat(options.Values.OrderBy(pair => pair.Key, StringComparer.Ordinal)
            .Select(pair => $" {pair.Key}={pair.Value}"));

    private protected static DeviceOptions OnlyDevice(PlantFile plant)
    {
        Assert.Empty(plant.Problems);
        return Assert.Single(Assert.Single(plant.Links).Devices);
    }

    private protected static string Tags(PlantFile plant) =>
        string.Join("; ", OnlyDevice(plant).Tags.Select(tag => $"{tag.Name}@{tag.Address}{Describe(tag)}"));

    protected string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    protected string Write(string name, byte[] bytes)
    {
        var path = Path.Combine(Folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, bytes);
        return path;
    }

    protected string Local(string text) => text.Replace(Folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);

    private protected PlantFile Read(string text) => PlantFile.Read(Write("plant.hocon", text));

    private protected PlantFile ReadList(string list) => ReadList(Encoding.UTF8.GetBytes(list));

    private protected PlantFile ReadList(byte[] list)
    {
        Write("tags.csv", list);
        return Read(Device("tags-file = tags.csv"));
    }

    private protected void AssertProblem(PlantFile plant, string place, string words)
    {
        var problem = Assert.Single(plant.Problems);
        Assert.Contains(words, Local(problem.Message), StringComparison.Ordinal);
        Assert.Equal(place, Local(problem.Place));
    }
}
