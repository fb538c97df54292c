namespace Multidrop.Benchmarks;

/// <summary>The measurements on pseudo-terminals. The responder counts, so no client reports on itself.</summary>
internal static class SerialParts
{
    private static readonly Client Ours = Programs.Ours("Multidrop", "rtu");
    private static readonly Client Writer = Programs.Ours("Multidrop", "rtu-writes");
    private static readonly Client OnManyLines = Programs.Ours("Multidrop", "lines");
    private static readonly Client Bare = new("a bare C loop", Programs.Peer("bare_rtu_client"), "rtu");

    private static IEnumerable<Client> Peers => Programs.Peers.Select(peer => peer with { Command = [.. peer.Command, "rtu"] });

    public static async Task RateAsync()
    {
        foreach (var baud in (int[])[9600, 38400, 115200])
        {
            await Rounds.RunAsync(
                $"RTU at {baud} baud, 10 registers; the silence must be {Silence(baud) * 1e6:F0} µs",
                ["% of the limit", "% by the median exchange", "shortest silence, µs"],
                [.. Peers.Prepend(Bare).Prepend(Ours).Select(client => new Rival(client.Name, async () =>
                {
                    var seen = await MeasureAsync(client, baud, seconds: 2, dead: 0, warmUp: 1);
                    return [100 * seen.Rate * Exchange(baud), 100 * seen.MedianRate * Exchange(baud), seen.ShortestSilence];
                }))],
                Bare.Name);
        }
    }

    public static Task DeadStationsAsync() => Rounds.RunAsync(
        "RTU at 38400 baud with 5 of 31 stations dead and a timeout of 200 ms",
        ["% of its own rate with all alive"],
        [.. Peers.Prepend(Ours).Select(client => new Rival(client.Name, async () =>
        {
            // Side by side, so that the machine's moods hit both alike.
            var lines = await Task.WhenAll(((int[])[0, 5]).Select(
                dead => MeasureAsync(client, 38400, seconds: client == Ours ? 20 : 8, dead, warmUp: 5)));
            return [100 * lines[1].Rate / lines[0].Rate];
        }))],
        most: 3);

    public static Task WriteAsync() => Rounds.RunAsync(
        $"From a write's call to the wire, on a line full of polls at 38400 baud; one exchange takes {Exchange(38400) * 1000:F2} ms",
        ["median, ms", "99th percentile, ms", "% that were the next frame"],
        [new(Writer.Name, async () => (await MeasureAsync(Writer, 38400, seconds: 20, dead: 0, warmUp: 2)).Writes)],
        most: 3);

    public static Task HundredLinesAsync() => Rounds.RunAsync(
        "100 lines of 31 stations at 9600 baud, each polled every 5 s",
        Workers.LoadColumns,
        [new(Ours.Name, async () => (await WithResponderAsync(9600, lines: 100, 0, 0, OnManyLines.RunAsync)).Client)],
        most: 3);

    public static double Silence(int baud) => baud > 19200 ? 0.00175 : 35.0 / baud;

    /// <summary>A request of 8 bytes, a reply of 25, and the silence after each.</summary>
    public static double Exchange(int baud) => (330.0 / baud) + (2 * Silence(baud));

    private static async Task<(double Rate, double MedianRate, double ShortestSilence, double[] Writes)> MeasureAsync(
        Client client, int baud, int seconds, int dead, int warmUp)
    {
        var (_, seen) = await WithResponderAsync(baud, lines: 1, dead, warmUp, ports => client.RunAsync(ports[0], baud, seconds, 31));
        return (seen[0], seen[1], seen[2], seen[3..]);
    }

    public static async Task<(double[] Client, double[] Responder)> WithResponderAsync(
        int baud, int lines, int dead, int warmUp, Func<object[], Task<double[]>> run)
    {
        using var responder = Programs.Start(Programs.Peer("rtu_responder"), baud, lines, dead, warmUp);
        var client = await run([.. Enumerable.Range(0, lines).Select(_ => responder.StandardOutput.ReadLine() ?? "")]);
        responder.StandardInput.Close();
        return (client, Programs.Numbers(await responder.StandardOutput.ReadToEndAsync()));
    }
}
