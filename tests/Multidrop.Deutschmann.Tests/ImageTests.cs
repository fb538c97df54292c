using Multidrop.Modbus;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

public sealed class ImageTests
{
    public static TheoryData<string, int> Buses => new()
    {
        { "interbus", 1 },
        { "profibus-direct", 1 },
        { "profibus-direct logic-bytes=1", 1 },
        { "lon", 3 },
        { "profibus-gateway", 3 },
        { "arcnet", 3 },
        { "devicenet", 3 },
    };

    /// <summary>The line's faults do not reach a process image, so this stands in for the torture test.</summary>
    [Theory]
    [MemberData(nameof(Buses))]
    [Trait("Category", "Torture")]
    public void SlowRepliesBusyControllersAndCancelledCallsGiveNoStaleValueAndNoSecondMove(string bus, int controllers) => Rig.Run(
        bus + " multi-turn=on timeout=100ms",
        async rig =>
        {
            var random = new Random(5);
            var outcomes = await Task.WhenAll(Enumerable.Range(0, controllers).Select(station => WorkAsync(rig, station, random)));
            Assert.All(outcomes, counts => Assert.True(counts is { Good: > 50, Unknown: > 0 }, $"{counts}"));
        },
        [.. Enumerable.Range(0, controllers)]);

    [Theory]
    [MemberData(nameof(Buses))]
    public void NoWriteIsLeftStandingInTheImageWhereARestartedGatewayWouldFindIt(string bus, int controllers)
    {
        var time = new ManualTime();
        var simulator = Rig.Standalone(bus, time, [.. Enumerable.Range(0, controllers)]);
        var card = new Card(simulator.Image!);
        PlantTesting.Simulate(plant => Rig.Configure(bus)(plant.AddProcessImage("card", card)), async (plant, _) =>
        {
            var client = plant.Plant.Device<DeutschmannClient>("cam0");
            bool Stands() => card.Written.AsSpan().IndexOf<byte>([0xAB, 0xCD]) >= 0;

            await client.WriteAsync("brake", 0xABCD);
            Assert.False(Stands());
            card.OnWrite = () => simulator.ReplyDelay = Stands() ? 1.Seconds() : simulator.ReplyDelay;
            await client.WriteAsync("brake", 0xABCD).FailsAs(ErrorKind.OutcomeUnknown);
            Assert.False(Stands());
        });
    }

    [Theory]
    [MemberData(nameof(Buses))]
    public void AnImageThatReadsBackItsOwnRequestGivesNoValue(string bus, int _) => PlantTesting.Simulate(
        plant => Rig.Configure(bus)(plant.AddProcessImage("card", new PlainMemory())), async (plant, _) => Assert.Contains(
            "input-offset",
            (await plant.Plant.Device<DeutschmannClient>("cam0").ReadPositionAsync().FailsAs(ErrorKind.Invalid)).Message));

    [Theory]
    [MemberData(nameof(Buses))]
    public void AFrozenImageTimesOutInsteadOfRepeatingItsLastReply(string bus, int _) =>
        Rig.Run(bus + " input-offset=40 output-offset=3", async rig =>
    {
        rig.Controller.Position = 5;
        Assert.Equal(5, await rig.Client.ReadPositionAsync());
        rig.Simulator.ReplyDelay = TimeSpan.FromHours(1);
        await rig.Client.ReadPositionAsync().FailsAs(ErrorKind.Timeout);
        await rig.Client.ReadPositionAsync().FailsAs(ErrorKind.Timeout);
    });

    [Fact]
    public void ProcessDataBehindAGatewayAreThoseOfTheControllerThatWasAsked() => Rig.Run(
        "lon",
        async rig =>
        {
            var other = rig.Simulator.ControllerAt(4);
            (rig.Controller.Position, other.TurnsPerMinute, other.Position) = (11, 0, 44);
            var positions = await Task.WhenAll(
                rig.Client.ReadAsync<int>("process:position"), rig.ClientAt(4).ReadAsync<int>("process:position"));
            Assert.Equal([11, 44], positions);
        },
        1, 4);

    [Fact]
    public void DeviceNetNeitherShowsNorAcknowledgesForAnotherController() => Rig.Run(
        "devicenet process-data=on",
        async rig =>
        {
            var (other, client) = (rig.Simulator.ControllerAt(4), rig.ClientAt(4));
            (rig.Controller.Fault, other.Fault) = (9, 100);
            await client.ReadAsync<int>("process:position").FailsAs(ErrorKind.Refused);
            await client.AcknowledgeFaultAsync().FailsAs(ErrorKind.Refused);
            await client.WriteGatewayIdAsync(4);
            Assert.Equal(
                [100, null], (await client.ReadManyAsync(["process:fault", "process:speed"])).Select(sample => sample.Value));
            await client.AcknowledgeFaultAsync();
            Assert.Equal((9, 0), (rig.Controller.Fault, other.Fault));
        },
        1, 4);

    [Fact]
    public void ADeviceNetErrorStaysUntilItIsAcknowledged() => Rig.Run("devicenet", async rig =>
    {
        rig.Simulator.BusError = 251;
        Assert.Contains("DeviceNet error 0x00FB", (await rig.Client.ReadStatusAsync().FailsAs(ErrorKind.Refused)).Message);
        await rig.Client.AcknowledgeFaultAsync();
        Assert.Equal(0, (await rig.Client.ReadStatusAsync()).Fault);
    });

    [Fact]
    public void APlcCanCarryTheRecordsInItsRegisters() => PlantTesting.Simulate(
        plant => plant.AddModbus().AddDeutschmann()
            .AddLink(new("plc-link", "tcp://127.0.0.1:502") { Devices = [new("plc", "modbus-tcp")] })
            .AddLink(Rig.Link("profibus-gateway @image:plc/hr:100 input-offset=20")),
        async (plant, time) =>
        {
            var (plc, gateway) = (plant.Simulator<ModbusSimulator>("plc"), Rig.Standalone("profibus-gateway", time));
            await time.Delay(1.Seconds());
            var adding = plant.Plant.Device<DeutschmannClient>("cam0").AddCamAsync(0, new(1, 100, 300));
            for (var reply = new byte[14]; !adding.IsCompleted; await time.Delay(5.Ms()))
            {
                await gateway.Image!.WriteAsync(0, ((ushort[])plc["hr:100[7]"]).SelectMany(word => Bytes.Word(word)).ToArray(), default);
                await gateway.Image.ReadAsync(0, reply, default);
                plc["hr:110[7]"] = reply.Chunk(2).Select(word => Bytes.WordAt(word, 0)).ToArray();
            }

            await adding;
            Assert.Equal([new(1, 100, 300) { Number = 1 }], gateway.Controller.Cams(0));
        });

    [Fact]
    public void ARecordTooNarrowForACommandIsNamed() => Rig.Run("interbus width=8", async rig =>
        Assert.Contains("Raise the width", (await rig.Client.ReadOutputNameAsync(1).FailsAs(ErrorKind.Invalid)).Message));

    [Fact]
    public void JobNumbersSkipZeroAndTheStartByte() =>
        Assert.Equal([1, 10, 12, 255, 1], ((int[])[0, 9, 10, 254, 255]).Select(DirectRecord.JobAfter));

    [Fact]
    public void TheShortDirectReplyIsAlsoTakenAsTheManualPrintsIt()
    {
        var (format, request) = (new DirectRecord(0), new Telegram(0, Code.GetPosition, []) { Job = 7 });
        Assert.True(format.Answers(format.ParseReply(Hex.Parse("0B 04 00 08 00 7B 00 00 00 00 00 00 00"))!, request));
        Assert.False(format.Answers(format.ParseReply(Hex.Parse("06 04 00 08 00 7B 00 00 00 00 00 00 00"))!, request));
    }

    private static async Task<(int Good, int Unknown)> WorkAsync(Rig rig, int station, Random random)
    {
        var (client, controller) = (rig.ClientAt(station), rig.Simulator.ControllerAt(station));
        List<int> moves = [];
        for (var output = 1; output <= 8; output++)
            controller.AddCam(1, new(output, (100 * station) + output, 5000));
        rig.Simulator.Executed += command =>
        {
            if (command.Station != station)
                return;
            rig.Simulator.ReplyDelay = random.Next(12) == 0 ? random.Next(100, 500).Ms() : random.Next(25).Ms();
            controller.BusyReplies = random.Next(30) == 0 ? 1 : 0;
            moves.AddRange((Code)command.Code == Code.SetCamMove ? [Bytes.WordAt(command.Parameters, 2)] : []);
        };

        (int Good, int Unknown) counts = default;
        List<int> neverSent = [];
        for (var id = 1; id <= 200; id++)
        {
            using var giveUp = new CancellationTokenSource(random.Next(8) == 0 ? random.Next(100).Ms() : 1000.Seconds(), rig.Time);
            var output = random.Next(1, 13);
            rig.Simulator.ReplyDelay = random.Next(25).Ms();
            try
            {
                if (output <= 8)
                    Assert.Equal((100 * station) + output, (await client.ReadNextCamAsync(1, output, null, false, giveUp.Token))?.On);
                else
                    await client.MoveCamsAsync(0, 1, id, cancellationToken: giveUp.Token);
                Assert.True(output <= 8 || moves.Contains(id));
                counts.Good++;
            }
            catch (MultidropException failure) when (failure.Kind == ErrorKind.OutcomeUnknown)
            {
                counts.Unknown++;
            }
            catch (Exception failure)
                when (failure is OperationCanceledException or MultidropException { Kind: ErrorKind.Timeout })
            {
                neverSent.Add(id);
            }
        }

        Assert.Distinct(moves);
        Assert.Empty(moves.Intersect(neverSent));
        return counts;
    }

    private sealed class Card(ProcessImage bus) : ProcessImage
    {
        public byte[] Written { get; private set; } = [];

        public Action? OnWrite { get; set; }

        public override ValueTask ReadAsync(int offset, Memory<byte> bytes, CancellationToken cancellationToken) =>
            bus.ReadAsync(offset, bytes, cancellationToken);

        public override ValueTask WriteAsync(int offset, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken)
        {
            Written = bytes.ToArray();
            OnWrite?.Invoke();
            return bus.WriteAsync(offset, bytes, cancellationToken);
        }
    }
}
