using System.Diagnostics;
using System.Globalization;

namespace Multidrop.Benchmarks;

/// <summary>A client in a process of its own, started with the arguments that all of them share.</summary>
internal sealed record Client(string Name, params string[] Command)
{
    public Client With(params object[] arguments) => new(Name, [.. Command, .. arguments.Select(word => $"{word}")]);

    public Task<double[]> RunAsync(params object[] arguments) => Programs.NumbersAsync([.. Command, .. arguments]);
}

/// <summary>Starts the servers and the clients.</summary>
internal static class Programs
{
    public static readonly string Tool = Path.Combine(AppContext.BaseDirectory, "Multidrop.Cli.dll");

    public static Client[] Peers =>
    [
        new("libmodbus", Peer("libmodbus_client")), new("pymodbus", "/usr/bin/python3", Peer("pymodbus_client.py")),
        new("modbus-serial", "node", Peer("modbus_serial_client.js")),
    ];

    public static Client Ours(string name, string mode) => new(name, Environment.ProcessPath ?? "dotnet", "worker", mode);

    public static string Peer(string name) => Path.Combine(AppContext.BaseDirectory, "Peers", name);

    public static async Task BuildPeersAsync()
    {
        foreach (var name in "tcp_server rtu_responder libmodbus_client libmodbus_server bare_rtu_client".Split(' '))
            await OutputAsync("cc", "-O2", "-Wall", "-o", Peer(name), Peer(name + ".c"), "-lmodbus", "-lpthread");
        if (!Directory.Exists(Peer("node_modules")))
            await OutputAsync("npm", "install", "--prefix", Peer(""));
    }

    public static Process Start(params IReadOnlyList<object> command)
    {
        var start = new ProcessStartInfo($"{command[0]}", command.Skip(1).Select(word => $"{word}"))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        return Process.Start(start) ?? throw new InvalidOperationException($"{command[0]} did not start.");
    }

    public static async Task<string> OutputAsync(params object[] command)
    {
        using var process = Start(command);
        var output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{string.Join(' ', command)} failed: {output}");
    }

    public static async Task<double[]> NumbersAsync(params object[] command) => Numbers(await OutputAsync(command));

    public static double[] Numbers(string line) =>
        [.. line.Trim().Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];
}
