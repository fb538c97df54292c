using System.Diagnostics;
using Xunit.Abstractions;

namespace Multidrop.Cluster.Tests;

[CollectionDefinition(nameof(FailoverTests), DisableParallelization = true)]
public sealed class Alone;

/// <summary>
/// Three real processes. Each fault hits the node that also has the planner, which is the slow case.
/// </summary>
[Collection(nameof(FailoverTests))]
[Trait("Category", "Failover")]
public sealed class FailoverTests(ITestOutputHelper output) : IAsyncLifetime, IDisposable
{
    /// <summary>Shorter than the default, since every failover takes two leases.</summary>
    private static readonly string Lease = Environment.GetEnvironmentVariable("MULTIDROP_FAILOVER_LEASE") ?? "3s";

    private readonly Site site = new(0);
    private readonly Network network = new(3);
    private readonly DeviceServer[] servers = [new(), new(), new()];
    private readonly OutsideProgram[] nodes = new OutsideProgram[3];
    private readonly List<OutsideProgram> everStarted = [];
    private int stalls;

    [LinuxFact]
    public async Task NoLineEverHasTwoMastersAndNoWriteIsDoubled()
    {
        site.Write("plant.hocon",
            $"multidrop.cluster.lease = {Lease}\n" +
            $"multidrop.cluster.nodes = [{string.Join(", ", network.Nodes.Select(node => $"\"{node.Name}\""))}]\n" +
            string.Concat(servers.Select((server, i) => $$"""
                multidrop.links.line{{i}} {
                  endpoint = "{{server.Endpoint}}"
                  timeout = 20s
                  devices.meter{{i}} { driver = modbus-rtu, station = 1, every = 100ms, tags.flow = "hr:0" }
                }

                """)));
        Array.ForEach([0, 1, 2], Start);

        var killed = await FailAsync("kill", (victim, _) => nodes[victim].Signal(ProgramSignal.Kill));
        Start(killed);

        var stopped = await FailAsync(
            "orderly stop", (victim, _) => nodes[victim].Signal(ProgramSignal.Terminate), withWriteInFlight: false);
        Assert.Equal(0, (await nodes[stopped].WaitForExitAsync()).ExitCode);
        Start(stopped);

        // The reply comes during the pause, so that the owner wakes with its line free and writes in its queue.
        DeviceServer? abandoned = null;
        var paused = await FailAsync("pause", (victim, server) =>
        {
            nodes[victim].Signal(ProgramSignal.Stop);
            (abandoned = server).ExcusePresentMaster();
        });
        abandoned!.SendHeldReply();
        nodes[paused].Signal(ProgramSignal.Continue);

        var cutOff = await FailAsync("partition", (victim, _) => network.Isolate(network.Nodes[victim].Name));
        await Until(() => Status(cutOff).StartsWith("status NoMajority", StringComparison.Ordinal) && LinksOf(cutOff) == "");
        await Until(() => Enumerable.Range(0, 3).All(i => i == cutOff || Status(i).Contains("members=2/2")));
        network.Heal();
        await SettleAsync();

        Array.ForEach(nodes, node => node.Signal(ProgramSignal.Terminate));
        Assert.All(await Task.WhenAll(nodes.Select(node => node.WaitForExitAsync())), result => Assert.Equal(0, result.ExitCode));
        await Until(() => servers.All(server => server.Connected == 0));
        CheckWrites();
        Assert.All(everStarted, node => Assert.DoesNotContain("A step of the cluster's work failed", node.Errors));
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        foreach (var node in everStarted)
            await node.DisposeAsync();
        await site.DisposeAsync();
    }

    public void Dispose()
    {
        network.Dispose();
        Array.ForEach(servers, server => server.Dispose());
    }

    private static string LastLine(OutsideProgram node, string start) =>
        node.Output is var text && text.LastIndexOf(start, StringComparison.Ordinal) is var at and >= 0
            ? text[at..text.IndexOf('\n', at)] : "";

    private void Start(int index)
    {
        var (name, listen) = network.Nodes[index];
        everStarted.Add(nodes[index] = OutsideProgram.Start(
            "dotnet", typeof(NodeProgram)
                .Assembly.Location, site.PathOf("plant.hocon"), name, listen, $"{100 + everStarted.Count}"));
    }

    private string Status(int index) => LastLine(nodes[index], "status ");

    private string LinksOf(int index) => Status(index).Split(' ').ElementAtOrDefault(4)?["links=".Length..] ?? "";

    /// <summary>Safety is checked all the while.</summary>
    private Task Until(Func<bool> condition)
    {
        string Describe() =>
            string.Join('\n', everStarted.Select((node, i) => $"--- process {i}: {LastLine(node, "status ")}\n{node.Errors}"));

        return Eventually.Holds(() => servers.SelectMany(server => server.Violations).FirstOrDefault() is { } violation
            ? throw new InvalidOperationException($"{violation}\n{Describe()}")
            : condition(), Describe);
    }

    private Task SettleAsync() => Until(() => servers.All(server => server.Connected == 1) && Enumerable.Range(0, 3).All(
        i => Status(i).StartsWith("status Up members=3/3 online=3", StringComparison.Ordinal)
            && LinksOf(i).Length == "line0".Length));

    /// <summary>
    /// Waits for a whole cluster, lets the fault hit, and waits until the victim's line is polled from elsewhere.
    /// </summary>
    private async Task<int> FailAsync(string name, Action<int, DeviceServer> fault, bool withWriteInFlight = true)
    {
        var (victim, line) = (-1, "");
        while (victim < 0 || line.Length != "line0".Length)
        {
            await SettleAsync();
            victim = Array.FindIndex([0, 1, 2], i => Status(i).EndsWith("plans=True", StringComparison.Ordinal));
            line = victim < 0 ? "" : LinksOf(victim);
        }

        var (server, device, bystander) = (servers[line[^1] - '0'], line.Replace("line", "meter"), nodes[(victim + 1) % 3]);
        var order = $"{device} {DeviceServer.StallingRegister} {++stalls}";
        if (withWriteInFlight)
        {
            await bystander.WriteLineAsync(order);
            await Until(() => server.Writes.ContainsKey((DeviceServer.StallingRegister, stalls)));
        }

        var (seen, start) = (bystander.Output.Length, Stopwatch.GetTimestamp());
        fault(victim, server);
        await Until(() => server.FirstPollSince(start) is not null);
        var took = Stopwatch.GetElapsedTime(start, server.FirstPollSince(start)!.Value);
        output.WriteLine($"{name}: polled again after {took.TotalSeconds:0.00} s");

        await Until(() => bystander.Output[seen..].Contains($"quality {device} Bad")
            && LastLine(bystander, $"quality {device}").EndsWith("Good", StringComparison.Ordinal));
        if (withWriteInFlight)
            Assert.EndsWith(" OutcomeUnknown", await bystander.ReadLineAsync(text => text.Contains($"write {order} ")));
        return victim;
    }

    private void CheckWrites()
    {
        var carriedOut = servers.SelectMany(
            (server, i) => server.Writes.Select(write => ($"meter{i} {write.Key.Register} {write.Key.Value}", write.Value)))
            .ToDictionary();
        Assert.DoesNotContain(carriedOut, write => write.Value > 1);
        var told = everStarted.SelectMany(node => node.Output.Split('\n')).Select(line => line.Split(' '))
            .Where(words => words is ["write", _, _, _, _])
            .ToLookup(words => words[4], words => string.Join(' ', words[1..4]));
        Assert.NotEmpty(told["Done"]);
        Assert.DoesNotContain(told["Done"], write => !carriedOut.ContainsKey(write));
        Assert.DoesNotContain(
            told.Where(kind => kind.Key is not ("Done" or "OutcomeUnknown")).SelectMany(kind => kind), carriedOut.ContainsKey);
        output.WriteLine($"writes: {string.Join(", ", told.Select(kind => $"{kind.Count()} {kind.Key}"))}");
    }
}
