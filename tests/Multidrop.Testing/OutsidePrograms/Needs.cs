using System.Collections.Concurrent;
using System.Diagnostics;

namespace Multidrop.Testing;

/// <summary>
/// Looks for what a test needs: a program on the PATH (<c>mbpoll</c>), a module of Debian's Python (<c>python:can</c>), an
/// npm module under tests/interop (<c>npm:mcprotocol</c>), or a program of the conda environment there (<c>conda:python</c>).
/// </summary>
public static class Needs
{
    /// <summary>The interpreter that sees Debian's python3-* packages, whichever one is first on the PATH.</summary>
    public const string Python = "/usr/bin/python3";

    private static readonly ConcurrentDictionary<string, string?> Absences = new();

    public static string NodeModules => Repository.PathOf("tests/interop/node_modules");

    internal static string? NotLinux => OperatingSystem.IsLinux() ? null : "This test needs Linux.";

    public static string CondaProgram(string name) => Repository.PathOf($"tests/interop/conda/bin/{name}");

    /// <summary>Why to skip, or null to run. CI never skips, so that a missing program fails there.</summary>
    public static string? SkipReason(IEnumerable<string> needs, string? ci) =>
        string.Equals(ci, "true", StringComparison.OrdinalIgnoreCase)
            ? null
            : needs.Select(need => Absences.GetOrAdd(need, Absence)).FirstOrDefault(reason => reason is not null);

    internal static string? SkipReason(string[] needs) => NotLinux ?? SkipReason(needs, Environment.GetEnvironmentVariable("CI"));

    private static string? Absence(string need) => need.Split(':', 2) switch
    {
        ["python", var module] => HasPythonModule(module)
            ? null
            : $"{Python} has no module '{module}'. Install its python3-* package.",
        ["npm", var module] => Absence("node") ?? (Directory.Exists(Path.Combine(NodeModules, module))
            ? null
            : $"The npm module '{module}' is missing. Run 'npm ci' in tests/interop."),
        ["conda", var program] => File.Exists(CondaProgram(program))
            ? null
            : "The conda environment is missing. Run 'micromamba create -p tests/interop/conda -c conda-forge pymodbus=3.12.1'.",
        _ => IsOnPath(need) ? null : $"The program '{need}' is not installed.",
    };

    private static bool IsOnPath(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program)));

    private static bool HasPythonModule(string module)
    {
        if (!File.Exists(Python))
            return false;
        const string find = "import importlib.util, sys; sys.exit(importlib.util.find_spec(sys.argv[1]) is None)";
        using var python = Process.Start(new ProcessStartInfo(Python, ["-c", find, module]) { RedirectStandardError = true })!;
        python.StandardError.ReadToEnd();
        python.WaitForExit();
        return python.ExitCode == 0;
    }
}
