namespace Multidrop.OmronNt.Tests;

public sealed class RealPortTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private static string Port => OperatingSystem.IsLinux() ? "pty" : "tcp://127.0.0.1:0";

    [Theory]
    [InlineData(Rig.Esc, "timeout=20s flow-control=rts-cts", null)]
    [InlineData(Rig.Esc, "timeout=20s station=7 model=nt20m", null)]
    [InlineData(Rig.Way, "baud=19200 silence-limit=60s", "tcp://127.0.0.1:0")]
    [InlineData(Rig.Way, "baud=19200 silence-limit=60s", null)]
    public async Task ACommandAndAKeyPressCrossARealPort(string driver, string settings, string? endpoint)
    {
        await using var server = new SimulatorServer(Rig.Configure(driver, settings, endpoint ?? Port));
        var terminal = server.Simulator<OmronNtSimulator>("nt");
        terminal.ResponseTimeout = 2.Seconds();
        await server.StartAsync();
        await using var real = await PlantTesting.StartAsync(Rig.Configure(driver, settings, server.Endpoint));
        using var patience = new CancellationTokenSource(Patience);
        await using var events = real.Plant.Events("nt", patience.Token).GetAsyncEnumerator(patience.Token);
        var next = events.MoveNextAsync();
        var client = real.Plant.Device<OmronNtClient>("nt");

        await client.ShowScreenAsync(26, patience.Token);
        Assert.Equal(26, await client.ReadScreenAsync(patience.Token));
        terminal.PressKey(3);

        Assert.True(await next);
        Assert.Equal((26, "key-pressed key=3"), (terminal.Screen, Rig.Spell(events.Current)));
    }

    [LinuxFact]
    public async Task XoffHoldsACommandBackUntilXon()
    {
        const string Settings = "timeout=20s flow-control=xon-xoff";
        await using var server = new SimulatorServer(Rig.Configure(Rig.Esc, Settings, "pty"));
        await server.StartAsync();
        await using var real = await PlantTesting.StartAsync(
            plant => Rig.Configure(Rig.Esc, Settings, server.Endpoint)(plant.WithoutPolls()));
        var (terminal, client) = (server.Simulator<OmronNtSimulator>("nt"), real.Plant.Device<OmronNtClient>("nt"));
        using var patience = new CancellationTokenSource(Patience);
        await client.ReadScreenAsync(patience.Token);

        // The key's report follows the XOFF on the wire, so its event shows that the XOFF has arrived.
        await using var events = real.Plant.Events("nt", patience.Token).GetAsyncEnumerator(patience.Token);
        var next = events.MoveNextAsync();
        terminal.IsBusy = true;
        terminal.PressKey(1);
        Assert.True(await next);
        var showing = client.ShowScreenAsync(9, patience.Token);
        await Task.Delay(200.Ms(), patience.Token);
        Assert.Equal(0, terminal.Screen);

        terminal.IsBusy = false;
        await showing;
        Assert.Equal(9, await client.ReadScreenAsync(patience.Token));
    }
}
