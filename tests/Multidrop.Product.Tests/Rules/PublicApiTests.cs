using System.Reflection;
using Microsoft.CodeAnalysis;
using Multidrop.Drivers;

namespace Multidrop.Product.Tests.Rules;

public sealed class PublicApiTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly Type[] Awaitables =
        [typeof(Task), typeof(Task<>), typeof(ValueTask), typeof(ValueTask<>), typeof(IAsyncEnumerable<>)];

    private static IEnumerable<Type> TopLevelTypes => Packages.PublicTypes.Where(type => !type.IsNested);

    [Fact]
    public void EveryAsyncMethodTakesACancellationToken()
    {
        var methods = (
            from method in Packages.PublicTypes.SelectMany(type => type.GetMethods(Declared))
            let result = method.ReturnType.IsGenericType ? method.ReturnType.GetGenericTypeDefinition() : method.ReturnType
            where (method.IsPublic || method.IsFamily || method.IsFamilyOrAssembly) && !method.IsSpecialName
            where Awaitables.Contains(result) && method.Name != nameof(IAsyncDisposable.DisposeAsync)
            select method).ToList();

        // Inside a sequence, the session carries the caller's token.
        Assert.Contains(methods, method => method.Name == nameof(DeviceClient.WriteAsync));
        Rule.Holds("These need a CancellationToken",
            from method in methods
            let inputs = method.GetParameters().Select(parameter => parameter.ParameterType).Append(method.DeclaringType)
            where !inputs.Contains(typeof(CancellationToken)) && !inputs.Contains(typeof(Session))
            select $"{method.DeclaringType}.{method.Name}");
    }

    [Fact]
    public void NoTwoPublicTypesShareASimpleName() => Rule.Holds("These are ambiguous to someone who imports both",
        from type in TopLevelTypes
        group type.FullName by type.Name into namesakes
        where namesakes.Count() > 1
        select string.Join(" and ", namesakes));

    [Fact]
    public void NoPublicTypeHasANamesakeInTheUsualNamespaces()
    {
        string[] usual =
        [
            .. Compiler.ImplicitUsings, "System.Drawing", "Microsoft.Extensions.DependencyInjection",
            "Microsoft.Extensions.Hosting", "Microsoft.Extensions.Logging",
        ];
        var everything = Compiler.Create("user", [], OutputKind.DynamicallyLinkedLibrary).GlobalNamespace;
        var taken = usual
            .Select(name => name.Split('.'))
            .Select(parts => parts.Aggregate(everything, (outer, part) => (INamespaceSymbol)outer.GetMembers(part).Single()))
            .SelectMany(space => space.GetTypeMembers())
            .Where(other => other.DeclaredAccessibility == Accessibility.Public);

        Rule.Holds("These are ambiguous to someone who imports both",
            from type in TopLevelTypes
            join other in taken on type.Name equals other.MetadataName
            select $"{type.FullName} and {other}");
    }
}
