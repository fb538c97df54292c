using System.Reflection;

namespace Multidrop.Product.Tests;

/// <summary>The libraries under src/. A new one is held to the rules from its first day.</summary>
internal static class Packages
{
    public static IEnumerable<string> Names =>
        from folder in Directory.GetDirectories(Repository.PathOf("src"))
        from project in Directory.GetFiles(folder, "*.csproj")
        let name = Path.GetFileNameWithoutExtension(project)
        where name is not ("Multidrop.Cli" or "Multidrop.Inspection")
        orderby name
        select name;

    public static IEnumerable<string> Extensions =>
        ["Multidrop.History", "Multidrop.ModbusServer", "Multidrop.Mqtt", "Multidrop.Web"];

    public static IEnumerable<string> Drivers =>
        Names.Except(["Multidrop", "Multidrop.Cluster", "Multidrop.Simulation", .. Extensions]);

    public static IEnumerable<Type> PublicTypes => Names.Select(Assembly.Load).SelectMany(package => package.GetExportedTypes());

    /// <summary>A project's C# files, named from the repository's root with forward slashes.</summary>
    public static IEnumerable<string> SourcesOf(string package) =>
        from file in Directory.GetFiles(Repository.PathOf($"src/{package}"), "*.cs", SearchOption.AllDirectories)
        let path = Path.GetRelativePath(Repository.Root, file).Replace('\\', '/')
        where !path.Contains("/obj/") && !path.Contains("/bin/")
        select path;
}
