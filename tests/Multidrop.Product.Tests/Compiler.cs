using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Multidrop.Product.Tests;

/// <summary>Compiles source as a new project would, against every assembly that these tests have.</summary>
internal static class Compiler
{
    public static readonly string[] ImplicitUsings =
    [
        "System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Net.Http", "System.Threading",
        "System.Threading.Tasks",
    ];

    private static readonly Dictionary<string, PortableExecutableReference> References =
        ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator).Distinct()
            .ToDictionary(path => Path.GetFileNameWithoutExtension(path), path => MetadataReference.CreateFromFile(path));

    public static SyntaxTree Parse(string source, string path = "") => CSharpSyntaxTree.ParseText(source, path: path);

    public static Compilation Create(string name, IEnumerable<SyntaxTree> sources, OutputKind kind) => CSharpCompilation.Create(
        name,
        [.. sources, Parse(string.Concat(ImplicitUsings.Select(space => $"global using {space};")))],
        References.Where(reference => reference.Key != name).Select(reference => reference.Value),
        new(kind, nullableContextOptions: NullableContextOptions.Enable));
}
