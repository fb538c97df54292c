using System.Reflection;
using System.Runtime.CompilerServices;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;

namespace Multidrop.Product.Tests.Rules;

public sealed class DriverTests
{
    public static TheoryData<string> Drivers => [.. Packages.Drivers];

    public static TheoryData<string> Extensions => [.. Packages.Extensions];

    [Theory]
    [MemberData(nameof(Drivers))]
    public void ItsProtocolFolderIsFreeOfAkkaIoAndClocks(string driver)
    {
        var files = Packages.SourcesOf(driver)
            .Select(path => Compiler.Parse(File.ReadAllText(Repository.PathOf(path)), path)).ToList();
        var compilation = Compiler.Create(driver, files, OutputKind.DynamicallyLinkedLibrary);
        var codecs = files.Where(file => file.FilePath.Contains("/Protocol/")).ToList();

        Assert.NotEmpty(codecs);
        Rule.Holds("A codec must be pure", codecs.SelectMany(file => Purity.Breaches(compilation, file)));
    }

    [Theory]
    [InlineData("File.Exists(\"a\")", false)]
    [InlineData("new MemoryStream()", false)]
    [InlineData("Task.CompletedTask", false)]
    [InlineData("DateTime.UtcNow", false)]
    [InlineData("Environment.TickCount64", false)]
    [InlineData("Watch.GetTimestamp()", false)]
    [InlineData("typeof(Multidrop.Drivers.Session)", false)]
    [InlineData("Akka.Actor.ActorRefs.Nobody", false)]
    [InlineData("new DateTime(2000, 1, 1) + TimeSpan.FromDays(1)", true)]
    public void ThePurityCheckTellsPureCodeFromImpure(string expression, bool isPure)
    {
        var file = Compiler.Parse($"using Watch = System.Diagnostics.Stopwatch; class Codec {{ object Value => {expression}; }}");

        Assert.Equal(isPure, !Purity.Breaches(Compiler.Create("codec", [file], OutputKind.DynamicallyLinkedLibrary), file).Any());
    }

    [Theory]
    [MemberData(nameof(Drivers))]
    public void ItReferencesTheCoreButNoOtherDriverAndNoAkkaType(string driver)
    {
        var projects = XDocument.Load(Repository.PathOf($"src/{driver}/{driver}.csproj")).Descendants("ProjectReference");

        // The compiler keeps a reference only if some type of it is used.
        var used = Assembly.Load(driver).GetReferencedAssemblies().Select(assembly => assembly.Name!);

        Assert.Equal(["../Multidrop/Multidrop.csproj"], projects.Select(item => (string?)item.Attribute("Include")));
        Assert.Equal(["Multidrop"], used.Where(name => name.Split('.')[0] is "Multidrop" or "Akka"));
    }

    [Theory]
    [MemberData(nameof(Drivers))]
    [MemberData(nameof(Extensions))]
    public void ItCannotReachTheCoresInternals(string driver)
    {
        string[] backDoors = ["UnsafeAccessor", "IgnoresAccessChecksTo", "BindingFlags.NonPublic"];
        var friends = typeof(Plant).Assembly.GetCustomAttributes<InternalsVisibleToAttribute>();

        Assert.DoesNotContain(friends, friend => friend.AssemblyName == driver);
        Rule.Holds(
            "A driver uses only what a third party's can",
            Packages.SourcesOf(driver).Where(path => backDoors.Any(File.ReadAllText(Repository.PathOf(path)).Contains)));
    }
}
