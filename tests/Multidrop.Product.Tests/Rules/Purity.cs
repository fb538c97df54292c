using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Multidrop.Product.Tests.Rules;

/// <summary>Finds Akka, I/O, threads and clocks by what names mean, so that no alias or <c>var</c> hides one.</summary>
internal static partial class Purity
{
    public static IEnumerable<string> Breaches(Compilation compilation, SyntaxTree file)
    {
        var model = compilation.GetSemanticModel(file);
        return (
            from name in file.GetRoot().DescendantNodes(node => node is not UsingDirectiveSyntax).OfType<SimpleNameSyntax>()
            from used in Meanings(model.GetSymbolInfo(name).Symbol)
            where Impure().IsMatch(used)
            select $"{file.FilePath}:{name.GetLocation().GetLineSpan().StartLinePosition.Line + 1}: {used}").Distinct();
    }

    private static IEnumerable<string> Meanings(ISymbol? symbol) => symbol switch
    {
        ITypeSymbol type => [NameOf(type)],
        IMethodSymbol method => [NameOf(method), NameOf(method.ReturnType)],
        IPropertySymbol property => [NameOf(property), NameOf(property.Type)],
        IFieldSymbol field => [NameOf(field), NameOf(field.Type)],
        _ => [],
    };

    private static string NameOf(ISymbol symbol) => symbol.ContainingSymbol is null or INamespaceSymbol { IsGlobalNamespace: true }
        ? symbol.Name
        : $"{NameOf(symbol.ContainingSymbol)}.{symbol.Name}";

    [GeneratedRegex("""
        ^(Akka
        | Microsoft\.Extensions
        | System\.(IO(?!\.Hashing) | Net | Threading | Timers | TimeProvider | Console | Environment)
        | System\.Diagnostics\.(Stopwatch | Process | Activity\w*)
        | System\.DateTime(Offset)?\.(Now | UtcNow | Today)
        | Multidrop\.(Plant | DeviceClient | DeviceHandle | ProcessImage | Simulation)
        | Multidrop\.Drivers\.(Session | UserFile)
        )(\.|$)
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Impure();
}
