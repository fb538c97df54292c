using System.Diagnostics;

namespace Multidrop.Benchmarks;

/// <summary>
/// Compares clients that read from one server as fast as they can. The machine's speed changes within seconds, so all are
/// started once and then take short turns, the others being stopped by a signal. The server counts, and a client that reads a
/// wrong value exits.
/// </summary>
internal static class Contest
{
    private const int TurnsInRound = 8;

    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(200);

    public static async Task RunAsync(string title, Server server, IReadOnlyList<Client> clients, string baseline)
    {
        List<Process> running = [];
        try
        {
            foreach (var client in clients)
            {
                running.Add(Programs.Start(client.Command));
                await Task.Delay(Workers.WarmUp);
                await SignalAsync(running[^1], "STOP");
            }

            var rivals = clients.Zip(running, (client, process) => new Rival(client.Name, () => TakeTurnAsync(process, server)));
            await Rounds.RunAsync(title, ["reads a second", "µs of processor time each"], [.. rivals], baseline, times: TurnsInRound);
        }
        finally
        {
            running.ForEach(process => process.Kill());
        }
    }

    private static async Task<double[]> TakeTurnAsync(Process client, Server server)
    {
        await SignalAsync(client, "CONT");
        await Task.Delay(Settling);
        var (cpu, served, watch) = (client.TotalProcessorTime, await server.ServedAsync(), Stopwatch.StartNew());
        await Task.Delay(Turn);
        var (reads, took) = (await server.ServedAsync() - served, watch.Elapsed);
        client.Refresh();
        cpu = client.TotalProcessorTime - cpu;
        await SignalAsync(client, "STOP");
        return [reads / took.TotalSeconds, cpu.TotalMicroseconds / reads];
    }

    private static Task<string> SignalAsync(Process client, string signal) => client.HasExited
        ? throw new InvalidOperationException($"{client.StartInfo.FileName} has failed: {client.StandardOutput.ReadToEnd()}")
        : Programs.OutputAsync("sh", "-c", $"kill -{signal} {client.Id}");
}
