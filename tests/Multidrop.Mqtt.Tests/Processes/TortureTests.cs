using System.Globalization;
using Xunit.Abstractions;

namespace Multidrop.Mqtt.Tests;

public sealed class JsonTortureTests(ITestOutputHelper output)
{
    [NeedsFact("mosquitto")]
    [Trait("Category", "Torture")]
    public Task NoNumberIsMissingAndNoWriteDoubled() => MqttTorture.RunAsync(isSparkplug: false, output);
}

public sealed class SparkplugTortureTests(ITestOutputHelper output)
{
    [NeedsFact("mosquitto", "npm:sparkplug-payload")]
    [Trait("Category", "Torture")]
    public Task NoNumberIsMissingAndNoWriteDoubled() => MqttTorture.RunAsync(isSparkplug: true, output);
}

/// <summary>
/// A gateway with a history, in a process of its own, meets each fault in turn. Its device counts, and a sender repeats every
/// command that it has ever sent after each fault.
/// </summary>
internal sealed class MqttTorture(Site site, Tahu? tahu) : IAsyncDisposable
{
    private const int OrderRegister = 11;

    /// <summary>What was polled but not yet on disk dies with the process: a second, or two on a loaded machine.</summary>
    private const int MostLostInKill = 100;

    private const int MostRepeatedAfterFault = 75;

    private readonly List<byte[]> commands = [];
    private readonly List<int> kills = [];
    private OutsideProgram? gateway;
    private int reloads;

    private OutsideProgram Gateway => gateway!;

    public static async Task RunAsync(bool isSparkplug, ITestOutputHelper output)
    {
        static int? Number(string name) => int.TryParse(Environment.GetEnvironmentVariable(name), out var number) ? number : null;
        var seed = Number("MULTIDROP_TORTURE_SEED") ?? Random.Shared.Next();
        var rounds = Math.Max(1, (Number("MULTIDROP_TORTURE_EXCHANGES") ?? 0) / 100_000);
        output.WriteLine($"MULTIDROP_TORTURE_SEED={seed}");

        // For JSON the broker keeps what it has acknowledged. For Sparkplug it keeps nothing, and the client is the primary host.
        await using var site = await Site.StartAsync(_ => isSparkplug ? "" : "persistence true", isDurable: !isSparkplug);
        await using var tahu = isSparkplug ? new Tahu(site) : null;
        await using var torture = new MqttTorture(site, tahu);
        await torture.RunAsync(rounds, new(seed), output);
    }

    public ValueTask DisposeAsync() => gateway?.DisposeAsync() ?? default;

    private async Task RunAsync(int rounds, Random random, ITestOutputHelper output)
    {
        Func<Task>[] faults =
        [
            CutAsync, SilenceAsync, RestartBrokerAsync, ReloadAsync, KillAsync, () => DuringAsync(CableState.Cut, KillAsync),
            () => DuringAsync(CableState.Silent, KillAsync), () => DuringAsync(CableState.Cut, ReloadAsync),
        ];
        await AnnounceHostAsync();
        gateway = GatewayProgram.Start(WritePlant());
        await OrderAsync();
        for (var round = 0; round < rounds; round++)
        {
            random.Shuffle(faults);
            foreach (var fault in faults)
            {
                await site.PollsAsync(random.Next(20));
                await site.Client.PublishAsync(CommandTopic, await NextCommandAsync());
                await fault();
                await OrderAsync();
            }
        }

        var last = site.Plc.Count;
        var counts = await UntilAllHasComeAsync(last);
        var (lost, again) = (counts.Missing(last), counts.Count - counts.DistinctBy(count => count.Number).Count());
        output.WriteLine(
            $"{last} values, {lost.Count} lost in {kills.Count} kills, {again} twice, {site.Plc.Writes.Count} writes");
        counts.AssertTrueTimes();
        Assert.Distinct(site.Plc.Writes);
        Assert.DoesNotContain("Exception", Gateway.Output + Gateway.Errors, StringComparison.Ordinal);

        // The faults come faster than the primary host's overlap passes, so Sparkplug must send the same backlog again and again.
        if (tahu is null)
            Assert.InRange(again, 0, rounds * faults.Length * MostRepeatedAfterFault);
        else
            (await tahu.ReadAsync()).AssertWellFormed();

        // Of the numbers that a kill has taken, none had been recorded.
        Gateway.Signal(ProgramSignal.Terminate);
        Assert.Equal(0, (await Gateway.WaitForExitAsync()).ExitCode);
        var reader = await site.RunFileAsync(site.Write("reader.hocon", HistoryTests.History + site.Link("plc", "")));
        var recorded = await reader.Plant.History!.ReadAsync("plc/count", default).OfType<Sample>()
            .Where(sample => sample.Error is null).Select(sample => sample.As<int>()).Where(number => number <= last)
                .ToListAsync();
        Assert.InRange(recorded.Count, last - (kills.Count * MostLostInKill), int.MaxValue);
        Assert.Empty(recorded.Except((await ReadCountsAsync()).Select(count => count.Number)));
    }

    private string CommandTopic => tahu is null ? "multidrop/plc/order/set" : "spBv1.0/works/DCMD/hall2/plc";

    private string WritePlant() => site.WritePlant(
        $"writes = on, timeout = 2s, command-lifetime = 1h, backlog-rate = {20_000 + reloads}" +
        (tahu is null ? "" : $", {EdgeNodeTests.Node}, primary-host = scada, host-overlap = 1s"),
        Site.Counter + "\n" + """order { address = "hr:11", access = write }""",
        HistoryTests.History + (reloads % 2 == 0 ? "" : site.Link("other", Site.Drive)));

    private async Task<List<Count>> ReadCountsAsync() =>
        tahu is null ? Counts.Of(site.Client) : Counts.Of(await tahu.ReadAsync());

    private async Task<List<Count>> UntilAllHasComeAsync(int last)
    {
        for (var tries = 0; ; tries++)
        {
            await site.PollsAsync(25);
            var counts = await ReadCountsAsync();
            var missing = counts.Missing(last)
                .FindAll(number => !kills.Exists(kill => number <= kill && number > kill - MostLostInKill));
            if (missing.Count == 0)
                return counts;
            Assert.True(tries < 60, $"Missing: {string.Join(' ', missing)}. Kills: {string.Join(' ', kills)}.\n{Gateway.Output}");
        }
    }

    private async Task<byte[]> NextCommandAsync()
    {
        var number = (commands.Count + 1).ToString(CultureInfo.InvariantCulture);
        commands.Add(tahu is null
            ? System.Text.Encoding.UTF8.GetBytes($$"""{"value": {{number}}, "id": "{{number}}"}""")
            : await tahu.EncodeAsync($$"""{"name": "order", "type": "UInt16", "value": {{number}}}"""));
        return commands[^1];
    }

    /// <summary>Sends a new command until one is carried out, and all earlier ones with it.</summary>
    private async Task OrderAsync()
    {
        var first = commands.Count + 1;
        for (var tries = 0; !site.Plc.Writes.Any(write => write.Register == OrderRegister && write.Value >= first); tries++)
        {
            Assert.True(tries < 200, Gateway.Output + Gateway.Errors);
            await NextCommandAsync();
            foreach (var command in commands.Where(
                (_, index) => index == commands.Count - 1 || site.Plc.Writes.Contains((OrderRegister, index + 1))).ToList())
            {
                await site.Client.PublishAsync(CommandTopic, command);
            }

            await site.PollsAsync(10);
        }
    }

    private Task AnnounceHostAsync() =>
        tahu is null ? Task.CompletedTask : HostTests.StateAsync(
            site, isOnline: true, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds());

    private async Task DuringAsync(CableState state, Func<Task> fault)
    {
        site.Cable.State = state;
        await site.PollsAsync(30);
        await fault();
        await site.PollsAsync(5);
        site.Cable.State = CableState.Whole;
    }

    private Task CutAsync() => DuringAsync(CableState.Cut, () => Task.CompletedTask);

    private Task SilenceAsync() => DuringAsync(CableState.Silent, () => site.PollsAsync(MostLostInKill));

    private async Task RestartBrokerAsync()
    {
        await site.Broker.StopAsync(tahu is null ? ProgramSignal.Terminate : ProgramSignal.Kill);
        await site.PollsAsync(10);
        await site.Broker.StartAsync();
        await site.Client.ConnectAsync();
        await AnnounceHostAsync();
    }

    private async Task ReloadAsync()
    {
        reloads++;
        WritePlant();
        await Gateway.WriteLineAsync("reload");
        await Gateway.ReadLineAsync(line => line == "reloaded");
    }

    private async Task KillAsync()
    {
        Gateway.Signal(ProgramSignal.Kill);
        Assert.DoesNotContain("Exception", (await Gateway.WaitForExitAsync()).Output, StringComparison.Ordinal);
        await Gateway.DisposeAsync();
        gateway = GatewayProgram.Start(WritePlant());

        // By now the device has answered the last request of the dead process.
        await Gateway.ReadLineAsync();
        kills.Add(site.Plc.Count);
    }
}
