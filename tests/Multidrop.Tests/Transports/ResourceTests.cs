using System.Net.Sockets;
using Multidrop.Testing;
using Multidrop.Transports;

namespace Multidrop.Tests.Transports;

/// <summary>These count what the whole process holds, so nothing runs beside them.</summary>
[CollectionDefinition(nameof(ResourceTests), DisableParallelization = true)]
[Collection(nameof(ResourceTests))]
public sealed class ResourceTests
{
    private const int Rounds = 20;

    [LinuxTheory]
    [InlineData("", "termios", false)]
    [InlineData("", "termios", true)]
    [InlineData("", "system-io-ports", false)]
    [InlineData("", "system-io-ports", true)]
    [InlineData("slcan:", "termios", false)]
    public Task ASerialPortLeavesNothingBehind(string scheme, string api, bool isUnplugged) => LeavesNothingAsync(async () =>
    {
        using var terminal = PseudoTerminal.Open();
        terminal.Start(_ => terminal.Write("\r"u8));
        await using var probe = await Probe.OpenAsync(scheme + terminal.Path, $"serial-api={api}");
        await Probe.RefusalAsync(terminal.Path, $"serial-api={api}");
        if (!isUnplugged)
            return;
        terminal.Dispose();
        probe.Send(1);
        await probe.FailureAsync();
    });

    [LinuxFact]
    public Task SocketsLeaveNothingBehind() => LeavesNothingAsync(async () =>
    {
        var port = Loopback.FreePort(ProtocolType.Tcp);
        await Probe.RefusalAsync($"tcp://127.0.0.1:{port}");
        await using var server = new Probe($"tcp-listen://127.0.0.1:{port}");
        var accepting = server.OpenAsync();
        await Probe.RefusalAsync($"tcp-listen://127.0.0.1:{port}");
        await using var client = await Probe.OpenAsync($"tcp://127.0.0.1:{port}");
        await accepting;
        await using var datagrams = await Probe.OpenAsync($"udp://127.0.0.1:{port}");
        await Task.WhenAll(client.DisposeAsync().AsTask(), server.DisposeAsync().AsTask());
    });

    [LinuxFact]
    public async Task AnIdlePortSleepsWithoutWaking()
    {
        using var terminal = PseudoTerminal.Open();
        await using var probe = await Probe.OpenAsync(terminal.Path);
        var thread = Directory.GetDirectories("/proc/self/task").Last(task => StatusOf(task, "Name") == "port line");

        // It takes the thread a moment to fall asleep, and a loaded machine can stretch that.
        var isStill = false;
        for (var attempt = 0; attempt < 50 && !isStill; attempt++)
        {
            var before = StatusOf(thread, "voluntary_ctxt_switches");
            await Task.Delay(100);
            isStill = before == StatusOf(thread, "voluntary_ctxt_switches") && StatusOf(thread, "State") == "S (sleeping)";
        }

        Assert.True(isStill);
    }

    [Fact]
    public async Task SendingOnTcpAllocatesNothing()
    {
        using var server = Loopback.Listening();
        await using var transport = TransportFactory.Create(Probe.Link($"tcp://{server.LocalEndPoint}"), Probe.Clock);
        await transport.OpenAsync(CancellationToken.None);
        using var device = await server.NextAsync();
        var (frame, log) = (new Transmission { Bytes = new byte[12] }, new WireLog());

        long AllocatedBy(int frames)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var count = 0; count < frames; count++)
            {
                transport.Send(frame);
                log = transport.Take(log);
                log.Clear();
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        AllocatedBy(10);
        Assert.InRange(AllocatedBy(500), 0, 499);
        Assert.Equal(510 * 12, (await device.ReadAsync(510 * 12)).Length);
    }

    /// <summary>The runtime opens a few files and threads of its own meanwhile; a leak would be one or more each round.</summary>
    private static async Task LeavesNothingAsync(Func<Task> round)
    {
        static int Count(string what) => Directory.GetFileSystemEntries($"/proc/self/{what}").Length;
        await round();
        var (files, threads) = (Count("fd"), Count("task"));

        for (var count = 0; count < Rounds; count++)
            await round();

        Assert.InRange(Count("fd") - files, int.MinValue, Rounds / 2);
        Assert.InRange(Count("task") - threads, int.MinValue, Rounds / 2);
    }

    private static string? StatusOf(string task, string key)
    {
        try
        {
            return File.ReadLines($"{task}/status").Select(line => line.Split(":\t")).First(pair => pair[0] == key)[1];
        }
        catch (IOException)
        {
            return null;
        }
    }
}
