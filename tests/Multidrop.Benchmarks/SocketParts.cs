namespace Multidrop.Benchmarks;

/// <summary>The rates on loopback.</summary>
internal static class SocketParts
{
    /// <summary>Seconds. A contest ends its clients long before.</summary>
    private const int Endless = 3600;

    public static Task OneConnectionAsync() => Server.WithAsync("modbus", server => Contest.RunAsync(
        "Modbus TCP, one connection, 10 registers",
        server,
        [
            Ours("Multidrop", "calls", server), Ours("Multidrop, in-flight = 16", "calls", server, inFlight: 16),
            Tool("run --changes", server), Tool("run --changes, in-flight = 16", server, inFlight: 16), .. Peers(server, 1),
        ],
        baseline: "libmodbus"));

    public static Task ManyConnectionsAsync() => Server.WithAsync("modbus", server => Contest.RunAsync(
        "Modbus TCP, 64 connections",
        server,
        [Ours("Multidrop", "calls", server, connections: 64), Tool("run --changes", server, connections: 64), .. Peers(server, 64)],
        baseline: "libmodbus"));

    public static Task TelemetryAsync() => Server.WithAsync("modbus", async server =>
    {
        using var backend = new DiscardingBackend();
        Client Exporting(string name, string mode) => Ours(name, mode, server).With(backend.Address);

        await Contest.RunAsync(
            "Traces and metrics exported over OTLP, one connection, polls",
            server,
            [Ours("without", "polls", server), Exporting("default", "polls")],
            baseline: "without");
        await Contest.RunAsync(
            "Traces and metrics exported over OTLP, one connection, calls",
            server,
            [Ours("without", "calls", server), Exporting("default", "calls"), Exporting("every call traced", "traced-calls")],
            baseline: "without");
    });

    public static Task MelsecAsync() => Server.WithAsync("melsec", server => Contest.RunAsync(
        "MELSEC, binary on TCP, 10 words",
        server,
        [Ours("Multidrop", "melsec", server), Ours("a bare socket loop", "bare", server)],
        baseline: "a bare socket loop"));

    public static Task AllocationAsync() => Server.WithAsync("modbus", modbus => Server.WithAsync("melsec", melsec => Rounds.RunAsync(
        "Allocation with nothing listening",
        ["bytes for each read"],
        [
            Allocating("Modbus calls", "calls", modbus), Allocating("Modbus calls, in-flight = 16", "calls", modbus, inFlight: 16),
            Allocating("Modbus polls, with a subscriber", "polls", modbus), Allocating("MELSEC calls", "melsec", melsec),
        ],
        most: 1)));

    private static Client Ours(string name, string mode, Server server, int connections = 1, int inFlight = 1) =>
        Programs.Ours(name, mode).With(server.Port, connections, inFlight, Endless);

    private static Rival Allocating(string name, string mode, Server server, int inFlight = 1) =>
        new(name, () => Programs.Ours(name, mode).RunAsync(server.Port, 1, inFlight, 2));

    private static IEnumerable<Client> Peers(Server server, int connections) =>
        Programs.Peers.Select(peer => peer.With("tcp", server.Port, connections, Endless));

    private static Client Tool(string name, Server server, int connections = 1, int inFlight = 1)
    {
        var file = Path.Combine(AppContext.BaseDirectory, $"plant-{connections}-{inFlight}.hocon");
        var tags = string.Join(", ", Enumerable.Range(0, inFlight).Select(tag => $"t{tag} = \"hr:{200 * tag}[10]\""));
        File.WriteAllLines(file, Enumerable.Range(0, connections).Select(link => server.LinkInPlantFile(
            link, $"in-flight = {inFlight}, timeout = {Workers.Patience.TotalSeconds}s", $"every = 0s, tags {{ {tags} }}")));
        return new(name, "dotnet", Programs.Tool, "run", file, "--changes", "--json", "--log-level", "error");
    }
}
