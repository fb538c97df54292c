namespace Multidrop.Benchmarks;

/// <summary>The measurements on pseudo-terminals. The responder counts, so no client reports on itself.</summary>
internal static class SerialParts
{
    private static Client[] Clients => [Programs.Ours("Multidrop", "rtu"), .. Programs.Peers.Select(peer => peer with { Command = [.. peer.Command, "rtu"] })];

    public static async Task RateAsync()
    {
        foreach (var baud in (int[])[9600, 38400, 115200])
        {
            await Rounds.RunAsync(
                $"RTU at {baud} baud, 10 registers; the silence must be {Silence(baud) * 1e6:F0} µs", ["% of the limit", "shortest silence, µs"],
                [.. Clients.Select(client => (client.Name, Measure(client, baud, seconds: 2, dead: 0, warmUp: 1, seen => [100 * seen[0] * Exchange(baud), seen[1]])))], most: 3);
        }
    }

    public static Task DeadStationsAsync() => Rounds.RunAsync(
        "RTU at 38400 baud with 5 of 31 stations dead and a timeout of 200 ms", ["% of its own rate with all alive"],
        [
            .. Clients.Select(client => (client.Name, new Func<Task<double[]>>(async () =>
            {
                var alive = await Measure(client, 38400, seconds: 2, dead: 0, warmUp: 1, seen => seen)();
                return await Measure(client, 38400, seconds: client.Name == "Multidrop" ? 20 : 10, dead: 5, warmUp: 5, seen => [100 * seen[0] / alive[0]])();
            }))),
        ],
        most: 1);

    public static Task WriteAsync() => Rounds.RunAsync(
        $"A write on a line that 31 stations' polls saturate, at 38400 baud; one exchange takes {Exchange(38400) * 1000:F2} ms",
        ["from the call to the wire, 99th percentile, ms"],
        [("Multidrop", Measure(Programs.Ours("", "rtu-writes"), 38400, seconds: 12, dead: 0, warmUp: 2, seen => [seen[2]]))], most: 3);

    public static Task HundredLinesAsync() => Rounds.RunAsync(
        "100 lines of 31 stations at 9600 baud, each polled every 5 s", Workers.LoadColumns,
        [("Multidrop", async () => (await WithResponderAsync(9600, lines: 100, 0, 0, ports => Programs.Ours("", "lines").RunAsync(ports))).Client)], most: 1);

    private static double Silence(int baud) => baud > 19200 ? 0.00175 : 35.0 / baud;

    /// <summary>A request of 8 bytes, a reply of 25, and the silence after each.</summary>
    private static double Exchange(int baud) => (330.0 / baud) + (2 * Silence(baud));

    private static Func<Task<double[]>> Measure(Client client, int baud, int seconds, int dead, int warmUp, Func<double[], double[]> judge) => async () =>
        judge((await WithResponderAsync(baud, lines: 1, dead, warmUp, ports => client.RunAsync(ports[0], baud, seconds, 31))).Responder);

    private static async Task<(double[] Client, double[] Responder)> WithResponderAsync(int baud, int lines, int dead, int warmUp, Func<object[], Task<double[]>> run)
    {
        using var responder = Programs.Start(Programs.Peer("rtu_responder"), baud, lines, dead, warmUp);
        var client = await run([.. Enumerable.Range(0, lines).Select(_ => responder.StandardOutput.ReadLine() ?? "")]);
        responder.StandardInput.Close();
        return (client, Programs.Numbers(await responder.StandardOutput.ReadToEndAsync()));
    }
}
