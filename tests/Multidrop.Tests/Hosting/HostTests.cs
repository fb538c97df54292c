using Akka.Actor;
using Akka.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Multidrop.Modbus;
using Multidrop.Simulation;

namespace Multidrop.Tests.Hosting;

public sealed class HostTests : IAsyncLifetime, IDisposable
{
    private readonly SimulatorServer server = new(
        plant => plant.AddModbus().AddLink(TcpLine(Meter(1)) with { Endpoint = "tcp://127.0.0.1:0" }));
    private readonly HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
    private readonly string file = Path.GetTempFileName();

    public async Task InitializeAsync()
    {
        await server.StartAsync();
        server.Simulator<ModbusSimulator>("1")["hr:0[2]"] = "41,42";
        await WritePlantAsync("hr:0");
    }

    public Task DisposeAsync() => server.DisposeAsync().AsTask();

    public void Dispose() => File.Delete(file);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AHostRunsAPlantFileReloadsItAndClosesThePort(bool hasOwnSystem)
    {
        if (hasOwnSystem)
        {
            builder.Services.AddMultidrop().AddAkka("own", akka => akka
                .AddHocon("akka.stdout-loglevel = OFF\nakka.loglevel = OFF", HoconAddMode.Prepend)
                .WithMultidrop(Configure));
        }
        else
        {
            builder.Services.AddMultidrop(Configure);
        }

        using var host = builder.Build();
        var plant = host.Services.GetRequiredService<Plant>();
        await using var samples = plant.Subscribe("meter/t").Where(sample => sample.Quality == Quality.Good).GetAsyncEnumerator();

        await host.StartAsync();
        Assert.True(await samples.MoveNextAsync());
        Assert.Equal((ushort)41, samples.Current.Value);
        await WritePlantAsync("hr:1");
        await plant.ReloadAsync();
        Assert.True(await samples.MoveNextAsync());
        Assert.Equal((ushort)42, samples.Current.Value);
        await host.StopAsync();

        Assert.False(await samples.MoveNextAsync());
        Assert.True(SpinWait.SpinUntil(() => !server.Line.IsOpen, 60.Seconds()));
        Assert.Equal(hasOwnSystem, host.Services.GetService<ActorSystem>()?.GetPlant() == plant);
    }

    [Fact]
    public async Task AServiceCanWriteInItsOwnStartAndStop()
    {
        builder.Services.AddHostedService<Valve>().AddMultidrop(Configure);
        using var host = builder.Build();

        await host.StartAsync();
        await host.StopAsync();

        Assert.Equal(new ushort[] { 1, 2 }, server.Simulator<ModbusSimulator>("1")["hr:10[2]"]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task TwoModulesOfOneHostAddToOnePlant(bool hasOwnSystem)
    {
        var second = new LinkOptions("second", server.Endpoint) { Devices = [new("other", "modbus-tcp")] };
        if (hasOwnSystem)
        {
            builder.Services.AddMultidrop().AddAkka("own", akka => akka
                .AddHocon("akka.stdout-loglevel = OFF\nakka.loglevel = OFF", HoconAddMode.Prepend)
                .WithMultidrop(Configure).WithMultidrop(plant => plant.AddLink(second)));
        }
        else
        {
            builder.Services.AddMultidrop(Configure).AddMultidrop(plant => plant.AddLink(second));
        }

        using var host = builder.Build();
        await host.StartAsync();

        Assert.Equal(
            ["meter", "other"], host.Services.GetRequiredService<Plant>().Status.Select(status => status.Device).Order());
        await host.StopAsync();
    }

    [Fact]
    public async Task AWrongPlantStopsTheHostAtItsStart()
    {
        await WritePlantAsync("hr:70000");
        builder.Services.AddMultidrop(Configure);
        using var host = builder.Build();

        var error = await host.StartAsync().FailsAs(ErrorKind.Invalid);

        Assert.StartsWith($"{file}:4:", Assert.Single(error.Problems).Place, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ADeadLinkDegradesTheHostAndOnlyAStoppedPlantIsUnhealthy()
    {
        builder.Services.AddMultidrop(Configure).AddHealthChecks().AddMultidrop();
        using var host = builder.Build();
        var (health, plant) = (host.Services.GetRequiredService<HealthCheckService>(), host.Services.GetRequiredService<Plant>());
        Assert.Equal(HealthStatus.Unhealthy, (await health.CheckHealthAsync()).Status);
        await host.StartAsync();
        await plant.Subscribe("meter/t").FirstAsync();
        Assert.Equal(HealthStatus.Healthy, (await health.CheckHealthAsync()).Status);

        server.Line.Unplug();
        await plant.Watch("meter").FirstAsync(update => update is DeviceStatus { State: DeviceState.LinkDown });

        var entry = (await health.CheckHealthAsync()).Entries["multidrop"];
        Assert.Equal(
            (HealthStatus.Degraded, "1 of 1 devices cannot be reached: meter (link-down)."), (entry.Status, entry.Description));
        await host.StopAsync();
    }

    private void Configure(PlantBuilder plant) => plant.AddModbus().FromFile(file);

    private Task WritePlantAsync(string address) => File.WriteAllTextAsync(file, $$"""
        multidrop.links.net {
          endpoint = "{{server.Endpoint}}", timeout = 60s, every = 1h, min-backoff = 1h
          devices.meter { driver = modbus-tcp
            tags.t = "{{address}}" }
        }
        """);

    private sealed class Valve(Plant plant) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken) =>
            plant.Device<ModbusClient>("meter").WriteRegisterAsync(10, 1, cancellationToken);

        public Task StopAsync(CancellationToken cancellationToken) =>
            plant.Device<ModbusClient>("meter").WriteRegisterAsync(11, 2, cancellationToken);
    }
}
