using System.Net.Sockets;
using System.Text;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Processes;

/// <summary>The real process, with the test at systemd's end of the notification socket.</summary>
public sealed class SystemdTests
{
    [LinuxFact]
    public async Task ItTellsOfItsStartItsLifeEachReloadAndItsStopAndPrintsNoValues()
    {
        await using var bench = await Bench.StartAsync();
        var name = $"multidrop-test-{Guid.NewGuid()}";
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint($"\0{name}"));
        var start = Bench.Process("run", bench.SavePlant("tags.a = \"hr:0\""), "--service");
        (start.Environment["NOTIFY_SOCKET"], start.Environment["WATCHDOG_USEC"]) = ($"@{name}", "300000");
        await using var tool = OutsideProgram.Start(start);
        using var patience = new CancellationTokenSource(2 * tool.Timeout);

        Assert.Equal("READY=1", await NextAsync());
        Assert.Equal("WATCHDOG=1\nSTATUS=1 device(s), 0 out of reach", await NextAsync());

        bench.SavePlant("tags.a = nonsense");
        tool.Signal(ProgramSignal.HangUp);
        Assert.Equal(["RELOADING=1", "READY=1"], [await NextNewsAsync(), await NextNewsAsync()]);

        tool.Signal(ProgramSignal.Terminate);
        Assert.Equal("STOPPING=1", await NextNewsAsync());
        var result = await tool.WaitForExitAsync();
        Assert.Equal((0, ""), (result.ExitCode, result.Output));

        async Task<string> NextAsync()
        {
            var message = new byte[1000];
            return Encoding.UTF8.GetString(message, 0, await systemd.ReceiveAsync(message.AsMemory(), patience.Token));
        }

        async Task<string> NextNewsAsync() =>
            await NextAsync() is var message && message.StartsWith("WATCHDOG", StringComparison.Ordinal)
                ? await NextNewsAsync()
                : message;
    }
}
