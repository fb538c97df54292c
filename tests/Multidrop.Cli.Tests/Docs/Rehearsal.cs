using System.Globalization;
using System.Text.RegularExpressions;
using Multidrop.Configuration;
using Multidrop.Testing;
using Xunit.Sdk;

namespace Multidrop.Cli.Tests.Docs;

/// <summary>Goes through one page from top to bottom, as its reader would, in a folder of its own.</summary>
internal sealed partial class Rehearsal : IAsyncDisposable
{
    private const string UsualPlant = "plant.hocon";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("multidrop-docs-");
    private readonly Dictionary<string, string> variables = [];
    private readonly StandIns standIns = new();

    /// <summary>What went wrong, one entry for each block.</summary>
    public static async Task<List<string>> PlayAsync(string name, string page)
    {
        await using var rehearsal = new Rehearsal();
        var (blocks, faults) = (Block.Parse(page), new List<string>());
        rehearsal.Furnish(blocks);
        foreach (var block in blocks.Where(block => !block.IsSkipped))
        {
            try
            {
                await rehearsal.PlayAsync(block);
            }
            catch (Exception fault) when (fault is XunitException or FormatException or MultidropException or TimeoutException)
            {
                faults.Add($"{name}:{block.Line}: {fault.Message}");
            }
        }

        return faults;
    }

    public async ValueTask DisposeAsync()
    {
        await standIns.DisposeAsync();
        folder.Delete(recursive: true);
    }

    [GeneratedRegex(@"^(?<key>[\w-]*file=)?(?<name>(?!/dev/)[\w./-]*\w\.[A-Za-z][\w-]*)$")]
    private static partial Regex FileArgument();

    /// <summary>The examples are there under their path in the repository and under their bare names.</summary>
    private void Furnish(List<Block> blocks)
    {
        foreach (var file in Directory.GetFiles(Repository.PathOf("hocon"), "*", SearchOption.AllDirectories))
        {
            Save(Path.GetRelativePath(Repository.PathOf(""), file), File.ReadAllText(file));
            Save(Path.GetRelativePath(Repository.PathOf("hocon"), file), File.ReadAllText(file));
        }

        foreach (var block in blocks)
            block.Marks["file"].ToList().ForEach(name => Save(name, block.Text));
    }

    private async Task PlayAsync(Block block)
    {
        if (block.Language == "hocon")
        {
            var plant = PathOf(UsualPlant);
            standIns.Forget(plant);
            Fragment.Save(block, plant);
            await RunAsync(new(["check", UsualPlant]), ExpectedStatus(block));
        }

        foreach (var call in ShellCall.In(string.Join('\n', block.Marks["before"]), variables))
            await RunAsync(call, ExitStatus.Done);
        var calls = ShellCall.In(block.Script, variables).ToList();
        foreach (var (index, call) in calls.Index())
            await RunAsync(call, index == calls.Count - 1 ? ExpectedStatus(block) : ExitStatus.Done);
    }

    private async Task RunAsync(ShellCall typed, int status)
    {
        // An address such as weigh.weight looks like a file.
        bool IsAddress(string arg) =>
            typed.Command is "read" or "write" && arg != typed.ValueOf("--plant") && arg != typed.ValueOf("--capture");
        var call = typed with
        {
            Args = typed.Args.ConvertAll(arg => IsAddress(arg) ? arg : FileArgument().Replace(arg, InFolder)),
        };
        if (typed.Without("--endpoint").Args.Find(arg => arg.StartsWith("/dev/", StringComparison.Ordinal)) is { } port)
            throw new FormatException($"{port} would be opened. Give a port with --endpoint.");
        if (call.Command == "simulate" && !call.Args.Contains("--help"))
        {
            await standIns.SimulateAsync(call);
            return;
        }

        if (call.Command is not ("check" or "decode"))
            call = await standIns.RedirectAsync(Patient(call));
        await using var run = new ToolRun([.. call.Args]);
        if (status == ExitStatus.Done && SignOfLife(call, run) is { } working)
        {
            await working;
            await run.DisposeAsync();
        }

        await run.EndAsync();
        Assert.True(run.Status == status, $"'{typed}' ended with {run.Status}.\n{run.Errors}{run.Output}");
        if (typed.OutputFile is { } file)
            Save(file, run.Output);
    }

    /// <summary>A command that would go on is stopped once it has shown that it works.</summary>
    private static Task<string>? SignOfLife(ShellCall call, ToolRun run) => call.Command switch
    {
        _ when call.Args.Contains("--help") => null,
        "demo" => run.LineAsync("online"),

        // A device without tags is never asked, and so stays idle.
        "run" => run.LineAsync(PlantFile.Read(StandIns.PlantOf(call) ?? "").Links
            .Any(link => link.Devices.Any(device => device.Tags.Count > 0)) ? "online" : "idle"),
        "sniff" when call.ValueOf("--endpoint") is not null || call.ValueOf("--plant") is not null => run.LogAsync("Listening"),
        _ => null,
    };

    /// <summary>A busy machine must not make a timeout, and a scan must not wait for 246 stations that are not there.</summary>
    private static ShellCall Patient(ShellCall call) => call.Command switch
    {
        "run" or "demo" when call.ValueOf("--ui-listen") is not null => call.With("--ui-listen", "0"),
        "scan" => call.With("--timeout", "30s").With("--station", FirstStation(call)),
        "read" or "write" or "call" => call.With("--timeout", "30s"),
        _ => call,
    };

    private static int ExpectedStatus(Block block) =>
        int.Parse(block.Marks["exit"].FirstOrDefault() ?? "0", CultureInfo.InvariantCulture);

    private static string FirstStation(ShellCall call) => call.ValueOf("--station")?.Split(',', '-')[0]
        ?? KnownDrivers.Find(call.ValueOf("--driver") ?? "").Defaults.GetValueOrDefault("station", "1");

    private string InFolder(Match file) => file.Groups["key"].Value + PathOf(file.Groups["name"].Value);

    private string PathOf(string name)
    {
        var path = Path.Join(folder.FullName, name is ['/' or '.', ..] ? Path.GetFileName(name) : name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    private void Save(string name, string text)
    {
        standIns.Forget(PathOf(name));
        File.WriteAllText(PathOf(name), text);
    }
}
