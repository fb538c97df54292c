namespace Multidrop.Benchmarks;

/// <summary>The rates on loopback.</summary>
internal static class SocketParts
{
    private const int Seconds = 2;

    private static readonly string[] Columns = ["reads a second", "bytes allocated for each"];

    public static Task OneConnectionAsync() => Server.WithAsync("modbus", server => Rounds.RunAsync(
        "Modbus TCP, one connection, 10 registers",
        Columns,
        [
            Ours("Multidrop", "calls", server), Ours("Multidrop, in-flight = 16", "calls", server, inFlight: 16),
            Tool("run --changes", server), Tool("run --changes, in-flight = 16", server, inFlight: 16), .. Peers(server, 1),
        ],
        baseline: "libmodbus"));

    public static Task ManyConnectionsAsync() => Server.WithAsync("modbus", server => Rounds.RunAsync(
        "Modbus TCP, 64 connections",
        Columns,
        [Ours("Multidrop", "calls", server, connections: 64), Tool("run --changes", server, connections: 64), .. Peers(server, 64)],
        baseline: "libmodbus"));

    public static Task TelemetryAsync() => Server.WithAsync("modbus", async server =>
    {
        using var backend = new DiscardingBackend();
        Rival Exporting(string name, string mode) =>
            new(name, () => Programs.Ours(name, mode).RunAsync(server.Port, 1, 1, Seconds, backend.Address));

        await Rounds.RunAsync(
            "Traces and metrics exported over OTLP, one connection, polls",
            Columns,
            [Ours("without", "polls", server), Exporting("default", "polls")],
            baseline: "without");
        await Rounds.RunAsync(
            "Traces and metrics exported over OTLP, one connection, calls",
            Columns,
            [Ours("without", "calls", server), Exporting("default", "calls"), Exporting("every call traced", "traced-calls")],
            baseline: "without");
    });

    public static Task MelsecAsync() => Server.WithAsync("melsec", server => Rounds.RunAsync(
        "MELSEC, binary on TCP, 10 words",
        Columns,
        [Ours("Multidrop", "melsec", server), Ours("a bare socket loop", "bare", server)],
        baseline: "a bare socket loop"));

    private static Rival Ours(string name, string mode, Server server, int connections = 1, int inFlight = 1) =>
        new(name, () => Programs.Ours(name, mode).RunAsync(server.Port, connections, inFlight, Seconds));

    private static IEnumerable<Rival> Peers(Server server, int connections) =>
        Programs.Peers.Select(peer => new Rival(peer.Name, () => peer.RunAsync("tcp", server.Port, connections, Seconds)));

    /// <summary>The tool prints nothing while values stay the same, so the server counts its reads.</summary>
    private static Rival Tool(string name, Server server, int connections = 1, int inFlight = 1) => new(name, async () =>
    {
        var file = Path.GetTempFileName();
        var tags = string.Join(", ", Enumerable.Range(0, inFlight).Select(tag => $"t{tag} = \"hr:{200 * tag}[10]\""));
        await File.WriteAllLinesAsync(file, Enumerable.Range(0, connections).Select(link =>
            server.LinkInPlantFile(link, $"in-flight = {inFlight}", $"every = 0s, tags {{ {tags} }}")));
        var running = Programs.OutputAsync(
            "dotnet", Programs.Tool, "run", file, "--changes", "--json", "--log-level", "error",
            "--for", $"{Workers.WarmUp.Seconds + Seconds + 2}s");
        await Task.Delay(Workers.WarmUp + TimeSpan.FromSeconds(1.5));
        var rate = await server.RateAsync(TimeSpan.FromSeconds(Seconds));
        await running;
        File.Delete(file);
        return [rate];
    });
}
