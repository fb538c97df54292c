using Xunit.Sdk;

namespace Multidrop.Product.Tests.Manual;

/// <summary>Every C# block, as docs/contributing.md describes. They change the current directory, so they run alone.</summary>
[Collection(nameof(ManualTests))]
[CollectionDefinition(nameof(ManualTests), DisableParallelization = true)]
public sealed class ManualTests : IDisposable
{
    private readonly string before = Environment.CurrentDirectory;
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("multidrop-manual-");

    public ManualTests() => Environment.CurrentDirectory = folder.FullName;

    public static TheoryData<string> Places =>
        [.. CodeBlock.Pages.SelectMany(CodeBlock.On).Where(block => block.IsCSharp).Select(block => block.Place)];

    public void Dispose()
    {
        Environment.CurrentDirectory = before;
        folder.Delete(recursive: true);
    }

    [Theory]
    [MemberData(nameof(Places))]
    public void TheBlockIsTrue(string place)
    {
        var page = CodeBlock.On(place.Split(':')[0]);
        Check(page.Single(block => block.Place == place), page);
    }

    [Theory]
    [InlineData("", "plant.NoSuchMethod();", "page.md(3,7): error CS1061")]
    [InlineData("not run: a reason", "string text = null;", "CS8600")]
    [InlineData("", "await plant.Device<LogoprintClient>(\"recorder\").PrintAsync(\"€\", ct);", "MultidropException")]
    [InlineData("", "builder.Services.AddMultidrop(m => m.AddMelsec().FromFile(\"plant.hocon\"));", "logoprint")]
    [InlineData("", "builder.Build();", "real ports")]
    [InlineData("from: samples/Minimal/Program.cs", "await host.StopAsync(ct);", "differs")]
    [InlineData("from: README.md", "# Multidrop", "not a sample")]
    [InlineData("skip", "return;", "unknown")]
    public void AWrongBlockFails(string note, string code, string complaint)
    {
        var page = CodeBlock.In("page.md", $"<!-- {note} -->\n```csharp\n{code}\n```\n");

        Assert.Contains(complaint, Assert.ThrowsAny<Exception>(() => Check(page.Single(), page)).Message);
    }

    private static void Check(CodeBlock block, List<CodeBlock> page)
    {
        if (block.Noted("from") is { } sample)
        {
            Assert.True(sample.StartsWith("samples/", StringComparison.Ordinal), $"{sample} is not a sample.");
            Assert.True(block.IsExcerptOf(File.ReadAllText(Repository.PathOf(sample))), $"The block differs from {sample}.");
        }
        else if (block.Noted("not run") is not null)
        {
            BlockRunner.Compile(block);
        }
        else
        {
            File.WriteAllText("plant.hocon", PlantOf(block, page));
            BlockRunner.Run(block);
        }
    }

    private static string PlantOf(CodeBlock block, List<CodeBlock> page)
    {
        if (block.Noted("plant") is { } file)
            return Include(file);
        if (block.Note.Length > 0)
            throw FailException.ForFailure($"The note '{block.Note}' is unknown. There are from:, plant: and not run:.");
        var plants = page.Where(other => other.Language == "hocon" && other.Code.Contains("multidrop.links")).ToList();
        var nearest = plants.LastOrDefault(plant => plant.Line < block.Line) ?? plants.FirstOrDefault();
        return nearest?.Code ?? Include("hocon/plant.hocon");
    }

    private static string Include(string file) => $"include \"{Repository.PathOf(file).Replace('\\', '/')}\"";
}
