using Multidrop.Modbus;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

public sealed class ImageTests
{
    [Theory]
    [MemberData(nameof(Rig.Buses), MemberType = typeof(Rig))]
    public void AnImageThatReadsBackItsOwnRequestGivesNoValue(string bus) => PlantTesting.Simulate(
        plant => Rig.Configure(bus)(plant.AddProcessImage("card", new PlainMemory())), async (plant, _) => Assert.Contains(
            "input-offset",
            (await plant.Plant.Device<DeutschmannClient>("cam0").ReadPositionAsync().FailsAs(ErrorKind.Invalid)).Message));

    [Theory]
    [MemberData(nameof(Rig.Buses), MemberType = typeof(Rig))]
    public void AFrozenImageTimesOutInsteadOfRepeatingItsLastReply(string bus) =>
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
                var request = ((ushort[])plc["hr:100[7]"]).SelectMany(word => Bytes.Word(word)).ToArray();
                await gateway.Image!.WriteAsync(0, request, default);
                await gateway.Image.ReadAsync(0, reply, default);
                plc["hr:110[7]"] = reply.Chunk(2).Select(word => Bytes.WordAt(word, 0)).ToArray();
            }

            await adding;
            Assert.Equal([new(1, 100, 300) { Number = 1 }], gateway.Controller.Cams(0));
        });

    [Fact]
    public void ARecordTooNarrowForACommandIsNamed() => Rig.Run("interbus width=8", async rig =>
        Assert.Contains("Raise the width", (await rig.Client.ReadOutputNameAsync(1).FailsAs(ErrorKind.Invalid)).Message));

    [Theory]
    [InlineData("")]
    [InlineData(" logic-bytes=1")]
    public void ACyclicJobIsPostedOnceAndFollowsTheShaft(string module) => CardRig.Run(
        "profibus-direct cyclic-jobs=on" + module, async rig =>
        {
            await rig.Client.ReadPositionAsync();
            Assert.Equal("02 01 08", Drivers.Values.Hex(rig.Card.Output.AsSpan(1, 3)));
            rig.Card.OnWrite = () => Assert.Fail("The job was posted again.");
            for (var position = 1; position < 100; position++, await rig.Time.Delay(50.Ms()))
            {
                rig.Simulator["position"] = position;
                Assert.Equal(position, await rig.Client.ReadPositionAsync());
            }

            // A shaft that stands looks like a bus that stands, so the job is renewed.
            rig.Card.OnWrite = null;
            await rig.Time.Delay(1.Seconds());
            Assert.Equal(99, await rig.Client.ReadPositionAsync());
            rig.Simulator.IsFieldbusRunning = false;
            await rig.Time.Delay(100.Ms());
            await rig.Client.ReadPositionAsync().FailsAs(ErrorKind.Timeout);
        });

    [Fact]
    public void OnlyLiveValuesAreCyclicJobs() => CardRig.Run("profibus-direct cyclic-jobs=on", async rig =>
    {
        HashSet<Code> cyclic = [];
        rig.Card.OnWrite = () => cyclic.UnionWith(rig.Card.Output[2] == 1 ? [(Code)rig.Card.Output[3]] : []);
        await rig.Client.AddCamAsync(0, new(1, 10, 20));
        await rig.Client.MoveCamsAsync(0, 1, 5);
        Assert.Equal(15, (await rig.Client.ReadNextCamAsync(0, 1))?.On);
        Assert.Equal([Code.GetPosition, Code.GetStatus], cyclic.Order());
    });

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
}
