using System.Diagnostics;
using System.Runtime.InteropServices;
using Multidrop.Testing;

namespace Multidrop.Benchmarks;

/// <summary>What a plant costs to start and to run, from one device to a thousand.</summary>
internal static class SizeParts
{
    private const int TagsOfDevice = 100;

    public static Task ThousandDevicesAsync() => Server.WithAsync("modbus", server => Rounds.RunAsync(
        "TCP devices with 100 tags each, polled every second and subscribed to",
        Workers.LoadColumns,
        [Running(server, 100), Running(server, 1000)],
        most: 3));

    public static Task LargePlantAsync() => Server.WithAsync("modbus", server => Rounds.RunAsync(
        "From the start of a process until every tag of a plant file has had a good value",
        ["seconds", "peak MB"],
        [Starting(server, 1), Starting(server, 100), Starting(server, 1000)]));

    public static Task OneReadAsync() => Server.WithAsync("modbus", async server =>
    {
        var published = Repository.PathOf("artifacts/benchmark");
        await Programs.OutputAsync(
            "dotnet", "publish", Repository.PathOf("src/Multidrop.Cli"), "--runtime", RuntimeInformation.RuntimeIdentifier,
            "--output", published, "-p:RunAnalyzers=false", "--disable-build-servers");
        string[] read = ["read", "--driver", "modbus-tcp", "--endpoint", server.Endpoint, "hr:0[10]"];
        await Rounds.RunAsync(
            "One read on Modbus TCP",
            ["start to exit, ms"],
            [
                Timed("The download", [Path.Combine(published, "multidrop"), .. read]),
                Timed("The .NET tool", ["dotnet", Programs.Tool, .. read]),
                Timed("mbpoll", ["mbpoll", "-1", "-c", "10", "-p", $"{server.Port}", "127.0.0.1"]),
            ],
            times: 4);
    });

    private static Rival Timed(string name, string[] command) => new(name, async () =>
    {
        var watch = Stopwatch.StartNew();
        await Programs.OutputAsync([.. command]);
        return [watch.Elapsed.TotalMilliseconds];
    });

    private static Rival Running(Server server, int devices) =>
        new($"{devices:N0} devices", () => Programs.Ours("", "devices").RunAsync(server.Port, devices));

    /// <summary>Each device has a link and a CSV tag list of its own.</summary>
    private static Rival Starting(Server server, int devices) => new($"{devices * TagsOfDevice:N0} tags", async () =>
    {
        var folder = Directory.CreateTempSubdirectory();
        var rows = Enumerable.Range(0, TagsOfDevice).Select(tag => $"t{tag},hr:{tag}").Prepend("name,address").ToList();
        for (var device = 0; device < devices; device++)
            await File.WriteAllLinesAsync(Path.Combine(folder.FullName, $"d{device}.csv"), rows);
        var file = Path.Combine(folder.FullName, "plant.hocon");
        await File.WriteAllLinesAsync(
            file, Enumerable.Range(0, devices).Select(device => server.LinkInPlantFile(device, "", $"tags-file = d{device}.csv")));

        var watch = Stopwatch.StartNew();
        var peak = await Programs.Ours("", "file").RunAsync(file, devices * TagsOfDevice);
        watch.Stop();
        folder.Delete(recursive: true);
        return [watch.Elapsed.TotalSeconds, .. peak];
    });
}
