using System.CommandLine;
using System.Reflection;
using System.Runtime.Loader;
using Multidrop.Drivers;

namespace Multidrop.Cli;

/// <summary>Loads the drivers of <c>--plugin</c>. Only the command line can name one: a plant file never loads code.</summary>
internal static class Plugins
{
    public static readonly Option<string[]> Flag = new("--plugin")
    {
        Description = "Load the drivers in this assembly. Its code runs with your rights. May repeat.",
        HelpName = "FILE",
        Recursive = true,
    };

    public static Toolbox AddTo(Toolbox toolbox, IEnumerable<string> files)
    {
        List<Driver> drivers = [.. toolbox.Drivers];
        foreach (var file in files)
        {
            foreach (var driver in DriversIn(file))
            {
                if (drivers.Exists(known => known.Name.Equals(driver.Name, StringComparison.OrdinalIgnoreCase)))
                    throw MultidropException.Invalid($"The plugin {file} has a driver '{driver.Name}', but that name is taken.");
                drivers.Add(driver);
            }
        }

        return toolbox with { Drivers = drivers };
    }

    private static List<Driver> DriversIn(string file)
    {
        if (!File.Exists(file))
            throw MultidropException.Invalid($"The plugin '{file}' does not exist. Give the path of a driver's .dll file.");
        try
        {
            var path = Path.GetFullPath(file);
            List<Driver> drivers =
            [
                .. new PluginContext(path).LoadFromAssemblyPath(path).GetExportedTypes()
                    .Where(type => type.IsSubclassOf(typeof(Driver)) && !type.IsAbstract)
                    .Select(type => type.GetConstructor(Type.EmptyTypes)?.Invoke(null))
                    .OfType<Driver>(),
            ];
            return drivers.Count > 0
                ? drivers
                : throw MultidropException.Invalid(
                    $"The plugin {file} has no driver. It needs a public class that derives from Driver, " +
                    "with a public constructor that takes nothing.");
        }
        catch (Exception cause) when (cause is SystemException or TargetInvocationException)
        {
            throw MultidropException.Invalid(
                $"The plugin {file} cannot be loaded. {cause.GetBaseException().Message.Trim()} " +
                $"It must be a .NET assembly built against Multidrop {Tool.Version}, with its own libraries beside it.");
        }
    }

    /// <summary>
    /// A plugin shares what the tool has, or its <see cref="Driver"/> would be another type. The rest is its own.
    /// </summary>
    private sealed class PluginContext : AssemblyLoadContext
    {
        private readonly AssemblyDependencyResolver libraries;

        public PluginContext(string path)
            : base(Path.GetFileName(path))
        {
            libraries = new(path);
            Resolving += (_, name) => libraries.ResolveAssemblyToPath(name) is { } found ? LoadFromAssemblyPath(found) : null;
        }

        protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
            libraries.ResolveUnmanagedDllToPath(unmanagedDllName) is { } found ? LoadUnmanagedDllFromPath(found) : 0;
    }
}
