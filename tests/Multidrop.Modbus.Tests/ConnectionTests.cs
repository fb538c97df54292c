using System.Net;
using System.Net.Sockets;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

/// <summary>Peers that close, need a pause, or send heartbeats.</summary>
public sealed class ConnectionTests
{
    private static readonly LinkOptions Link = new("line", "tcp://127.0.0.1:502")
    {
        Devices = [new(
            "d", "modbus-tcp") { Every = 10.Seconds(), Tags = [new("a", "hr:10"), new("b", "hr:20"), new("c", "hr:30")] }],
    };

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void APeerThatClosesAfterEachReplyIsPolledAndWrittenLikeAnyOther(int inFlight)
    {
        var writes = 0;
        HashSet<SimulatorPort> used = [];
        Run(Link with { InFlight = inFlight }, _ => new((request, port) =>
        {
            if (!used.Add(port))
                return;
            writes += request[7] == 6 ? 1 : 0;
            port.Send(StandIn.ReplyTo(request));
            port.Close();
        }), async (plant, time, samples) =>
        {
            await time.Delay(25.Seconds());
            await Task.WhenAll(Enumerable.Range(0, 5).Select(i => plant.Plant.Device<ModbusClient>("d").WriteAsync("hr:1", i)));

            AssertRounds(3, samples);
            Assert.Equal(5, writes);
        });
    }

    [Fact]
    public void APeerThatClosesWhenIdleCostsNoSampleAndAddsNoPoll() => Run(
        Link,
        time => new((request, port) => port.Send(StandIn.ReplyTo(request)), port => _ = CloseLaterAsync(time, port)),
        async (plant, time, samples) =>
        {
            await time.Delay(55.Seconds());

            AssertRounds(6, samples);
            Assert.InRange(plant.Line("line").Openings, 15, 20);
        });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void APeerThatHangsUpWithoutAnsweringMeetsBackoff(bool atOnce) => Run(
        Link,
        _ => new((_, port) => port.Close(), atOnce ? port => port.Close() : null),
        async (plant, time, samples) =>
        {
            await time.Delay(60.Seconds());

            Assert.InRange(plant.Line("line").Openings, 10, 20);
            Assert.All(samples, sample => Assert.Equal(ErrorKind.LinkDown, sample.Error?.Kind));
        });

    [Fact]
    public void AWriteThatRacesTheCloseIsNotSentAgain()
    {
        var writes = 0;
        Run(Link, _ => new((request, port) =>
        {
            writes += request[7] == 6 ? 1 : 0;
            if (request[7] == 6)
                port.Close();
            else
                port.Send(StandIn.ReplyTo(request));
        }), async (plant, time, samples) =>
        {
            await time.Delay(1.Seconds());
            await plant.Plant.Device<ModbusClient>("d").WriteAsync("hr:1", 1).FailsAs(ErrorKind.OutcomeUnknown);
            await time.Delay(10.Seconds());

            Assert.Equal(1, writes);
            AssertRounds(2, samples);
        });
    }

    [Fact]
    public void NothingIsSentDuringTheConnectPause()
    {
        List<TimeSpan> asked = [];
        Run(Link.With("connect-pause", "2s"), time => new((request, port) =>
        {
            asked.Add(time.Elapsed);
            port.Send(StandIn.ReplyTo(request));
        }), async (_, time, samples) =>
        {
            await time.Delay(3.Seconds());

            Assert.InRange(asked[0], 2.Seconds(), 2100.Ms());
            AssertRounds(1, samples);
        });
    }

    [Theory]
    [InlineData("FF")]
    [InlineData("00")]
    [InlineData("77 77 77 2E 75 73 72 00")]
    public void HeartbeatsBetweenRepliesAreSkipped(string heartbeat) => Run(
        Link.With("skip", heartbeat),
        _ => new((request, port) => port.Send([.. Hex.Parse(heartbeat), .. StandIn.ReplyTo(request), .. Hex.Parse(heartbeat)])),
        async (plant, time, samples) =>
        {
            await time.Delay(1005.Seconds());

            AssertRounds(101, samples);
            Assert.Equal(1, plant.Line("line").Openings);
        });

    [Theory]
    [InlineData("FF")]
    [InlineData("FF 03")]
    [InlineData("AA FF")]
    public void SkippingEatsNoByteOfAFrame(string heartbeat) => Run(
        new("line", "tcp://127.0.0.1:4001")
        {
            ["skip"] = heartbeat,
            Retries = 0,
            Devices = [new("d", "modbus-rtu") { Station = 255 }]
        },
        _ => new((_, port) =>
        {
            foreach (var next in (byte[])[0xAA, .. Envelope.Rtu.Wrap(255, [3, 2, 0xFF, 3])])
                port.Send([next]);
        }),
        async (plant, _, _) => Assert.Equal(0xFF03, await plant.Plant.Device<ModbusClient>("d").ReadAsync<int>("hr:0")));

    [Fact]
    public async Task ARealSocketThatClosesAfterEachReplyLosesNoRead()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var serving = ServeAsync(listener, 50);
        await using var running = await PlantTesting.StartAsync(plant => plant.AddModbus().AddLink(
            new("line", $"tcp://{listener.LocalEndpoint}")
            {
                Timeout = 30.Seconds(),
                Retries = 0,
                Devices = [new("d", "modbus-tcp")]
            }));

        for (var address = 0; address < 50; address++)
            Assert.Equal(address, await running.Plant.Device<ModbusClient>("d").ReadAsync<int>($"hr:{address}"));
        await serving;
    }

    [Fact]
    public async Task ASimulatorStartsAgainOnAPortThatItHasJustLeft()
    {
        var endpoint = "tcp://127.0.0.1:0";
        for (var round = 0; round < 2; round++)
        {
            using var host = new TcpClient();
            await using var server =
                new SimulatorServer(
                    plant => plant.AddModbus().AddLink(new("line", endpoint) { Devices = [new("d", "modbus-tcp")] }));
            await server.StartAsync();
            endpoint = server.Endpoint;
            await host.ConnectAsync(IPAddress.Loopback, new Uri(endpoint).Port);
            await host.GetStream().WriteAsync(Envelope.Tcp.Wrap(1, [7]));
            Assert.Equal(9, await host.GetStream().ReadAsync(new byte[16]));
        }
    }

    private static async Task ServeAsync(TcpListener listener, int requests)
    {
        for (var served = 0; served < requests; served++)
        {
            using var connection = await listener.AcceptTcpClientAsync();
            var request = new byte[12];
            await connection.GetStream().ReadExactlyAsync(request);
            await connection.GetStream().WriteAsync(StandIn.ReplyTo(request));
        }
    }

    private static async Task CloseLaterAsync(VirtualTime time, SimulatorPort port)
    {
        await time.Delay(3.Seconds());
        port.Close();
    }

    private static void AssertRounds(int rounds, List<Sample> samples)
    {
        Assert.All(samples, sample => Assert.Equal(10 * (sample.Tag[0] - 'a' + 1), sample.As<int>()));
        Assert.Equal(3 * rounds, samples.Count);
    }

    private static void Run(
        LinkOptions link, Func<VirtualTime, StandIn> device, Func<SimulatedPlant, VirtualTime, List<Sample>, Task> test) =>
        VirtualTime.Run(async time =>
        {
            await using var plant = new SimulatedPlant(builder => builder.AddModbus().AddLink(link), time);
            plant.Line("line").Replace("d", device(time));
            var samples = link.Devices[0].Tags.Count > 0 ? plant.Plant.Subscribe("d/*").Gather() : [];
            await plant.StartAsync();
            await test(plant, time, samples);
        });
}
