using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

public sealed class TagTests
{
    [Theory]
    [InlineData("position", "GetPosition")]
    [InlineData("fault program", "GetStatus")]
    [InlineData("position speed program fault", "GetDisplay")]
    [InlineData("position speed outputs output3", "GetGatewayData")]
    [InlineData("position speed outputs program fault", "GetDisplay GetOutput")]
    [InlineData("position outputs axis fault", "GetGatewayData GetStatus")]
    [InlineData("speed increments input2 language", "GetInput GetParameter GetSpeed")]
    public void TagsAreReadWithTheFewestCommands(string addresses, string commands) => Rig.Run("rs232", async rig =>
    {
        await rig.Client.ReadManyAsync(addresses.Split(' '));
        rig.Executed.Clear();
        Assert.All(await rig.Client.ReadManyAsync(addresses.Split(' ')), sample => Assert.Null(sample.Error));
        Assert.Equal(commands, string.Join(' ', rig.Executed.Select(code => $"{code}").Order()));
    });

    [Theory]
    [MemberData(nameof(Rig.Interfaces), MemberType = typeof(Rig))]
    public void EveryInterfaceGivesTheSameValuesOfAMultiTurnUnitThatItFindsOutItself(string carrier) =>
        Rig.Run(carrier, async rig =>
    {
        var controller = rig.Controller;
        (controller["encoder-type"], controller["turns"], controller["output-count"], controller["program"]) = (6, 4096, 96, 2);
        (controller.TurnsPerMinute, controller.Position, controller.Fault) = (0, 0x012345, 7);
        controller.AddCam(2, new(96, 0x012000, 0x013000));
        var samples = await rig.Client.ReadManyAsync(
            ["position", "program", "fault", "output96", "output95", "programming-enabled"]);
        Assert.Equal([0x012345, 2, 7, true, false, true], samples.Select(sample => sample.Value));
        samples = await rig.Client.ReadManyAsync(["outputs", "position", "speed"]);
        Assert.Equal([96], Rig.On((bool[])samples[0].Value!));
    });

    [Fact]
    public void TheOperationsOfSeveralLiveValuesGiveRecords() => Rig.Run("lon", async rig =>
    {
        (rig.Controller.Position, rig.Controller.Fault) = (50, 7);
        rig.Controller.AddCam(0, new(10, 40, 60));
        Assert.Equal(new DisplayData(7, 0, 0, 50), await rig.CallAsync("read-display"));
        var data = Assert.IsType<GatewayData>(await rig.CallAsync("read-gateway-data", "offset=1"));
        Assert.Equal([2], Rig.On(data.Outputs));
        Assert.Equal(new ProcessData { Position = 50, Speed = 0 }, await rig.CallAsync("read-process-data"));
    });

    [Fact]
    public void OldFirmwareGivesTheSameTagsWithOtherCommands() => Rig.Run("rs232", async rig =>
    {
        (rig.Controller.IsLegacy, rig.Controller.Position) = (true, 50);
        rig.Controller.AddCam(0, new(2, 40, 60));
        Assert.Equal([50, true], (await rig.Client.ReadManyAsync(["position", "output2"])).Select(sample => sample.Value));
    });

    [Fact]
    public void AWrongMultiTurnSettingIsNamedInsteadOfGivingAWrongPosition() => Rig.Run("rs232 multi-turn=off", async rig =>
    {
        rig.Controller["encoder-type"] = 6;
        Assert.Contains("multi-turn", (await rig.Client.ReadPositionAsync().FailsAs(ErrorKind.BadFrame)).Message);
    });

    [Fact]
    public void AnEncoderTypeChangedAtTheKeypadIsNoticedInRecordsWithoutALength() => Rig.Run("devicenet", async rig =>
    {
        await rig.Client.ReadPositionAsync();
        (rig.Controller["encoder-type"], rig.Controller["turns"], rig.Controller["position"]) = (6, 4096, 0x012345);
        await rig.Time.Delay(5.Seconds());
        Assert.Equal(0x012345, await rig.Client.ReadPositionAsync());
    });

    [Fact]
    public void AskingFromTheEndMarksPositionDoesNotStartTheListAnew() => Rig.Run("rs232", async rig =>
    {
        rig.Controller["resolution-per-turn"] = 65536;
        rig.Controller.AddCam(0, new(9, 10, 20));
        rig.Controller.AddCam(0, new(9, 40_000, 40_010));
        Assert.Equal(40_000, (await rig.Client.ReadNextCamAsync(0, 9, after: 0x7F00))?.On);
        Assert.Equal(10, (await rig.Client.ReadPreviousCamAsync(0, 9, before: 0x7F00))?.On);
    });

    [Fact]
    public void AMissingValueSpoilsOnlyItsOwnSample() => Rig.Run("rs232", async rig =>
    {
        var samples = await rig.Client.ReadManyAsync(
            ["output33", "dynamic-zero-offset", "language:max", "outputs[2]", "unit-name"]);
        Assert.Equal([null, null, 9u, new bool[2], "SIM"], samples.Select(sample => sample.Value));
    });

    [Theory]
    [InlineData("postion", "position")]
    [InlineData("position:f32", "its own type")]
    [InlineData("output0", "1")]
    [InlineData("language:middle", ":min or :max")]
    [InlineData("process:position", "no process data")]
    [InlineData("restart", "only be written")]
    public void AWrongAddressIsRefusedWithTheFix(string address, string fix) => Rig.Run("rs232", async rig =>
        Assert.Contains(fix, (await rig.Client.ReadAsync<object>(address).FailsAs(ErrorKind.Invalid)).Reason));

    [Fact]
    public void TheWholeParameterTableIsReadWithItsLimits() => Rig.Run("rs232", async rig =>
    {
        var table = (await rig.Client.ReadParametersAsync()).ToDictionary(parameter => parameter.Name);
        Assert.Equal(64, Parameter.All.Count);
        Assert.Equal(new("zero-offset", 0x33, 0) { Minimum = 0, Maximum = 359 }, table["zero-offset"]);
        Assert.Equal(new("output-count", 0x20, 32) { IsReadOnly = true }, table["output-count"]);
        Assert.Equal("312t", table["software-revision"].Text);
    });

    [Fact]
    public void TheShaftTurnsAndADeadTimeSwitchesEarlier() => Rig.Run("ethernet", async rig =>
    {
        rig.Controller.AddCam(0, new(1, 90, 180));
        rig.Controller.AddCam(0, new(2, 90, 180));
        rig.Controller.AddCam(0, new(3, 90, null, 100.Ms()));
        await rig.Client.WriteDeadTimeAsync(0, new(2, 100.Ms(), 100.Ms()));
        await rig.Client.WriteLogicAsync(0, "output4 = cam1 and not cam3");
        (rig.Controller.TurnsPerMinute, rig.Controller.Position) = (60, 0);

        List<string> seen = [];
        for (var step = 0; step < 6; step++, await rig.Time.Delay(100.Ms()))
            seen.Add($"{rig.Controller.Position}:{string.Concat(Rig.On(rig.Controller.Outputs))}");
        Assert.Equal(["0:", "36:", "72:2", "108:123", "144:14", "180:"], seen);
    });

    [Fact]
    public void ALateReplyOnTheGatewayDoesNotPassForTheNextCamEvenOnANewConnection() =>
        Rig.Run("ethernet retries=0 multi-turn=on", async rig =>
    {
        rig.Controller.AddCam(0, new(1, 10, 20));
        rig.Controller.AddCam(0, new(2, 30, 40));
        rig.Line.FailOnce(Fault.LateReply);
        await rig.Client.ReadNextCamAsync(0, 1).FailsAs(ErrorKind.Timeout);
        rig.Line.Disconnect();
        await rig.Time.Delay(1.Seconds());
        Assert.Equal(30, (await rig.Client.ReadNextCamAsync(0, 2))?.On);
    });

    [Theory]
    [InlineData("rs232 baud=19200", 0, "9600 baud")]
    [InlineData("rs232 format=8E1", 0, "8N1")]
    [InlineData("rs232 flow-control=xon-xoff", 0, "binary")]
    [InlineData("rs232", 3, "one controller")]
    [InlineData("ethernet", 16, "0 to 15")]
    [InlineData("ethernet @/dev/ttyS9", 0, "tcp://")]
    [InlineData("lon @/dev/ttyS9", 0, "image:NAME")]
    [InlineData("auto", 0, "which record")]
    [InlineData("lon width=12", 0, "no effect")]
    [InlineData("lon cyclic-jobs=on", 0, "profibus-direct")]
    [InlineData("lon eeprom-block=7", 0, "at most 6")]
    public void ASetUpThatCannotWorkIsRefusedAtTheStart(string settings, int station, string reason) => Assert.Contains(
        reason, PlantTesting.Problems(plant =>
            Rig.Configure(settings, station)(plant.AddProcessImage("card", new PlainMemory()))));

    [Fact]
    public void TheDemoPlantHasGoodTags() => PlantTesting.Simulate(
        plant => plant.AddDeutschmann().FromFile(Repository.PathOf("hocon/demo/deutschmann.hocon")), async (plant, time) =>
        {
            var samples = plant.Plant.Subscribe("*").Gather();
            await time.Delay(3.Seconds());
            Assert.All(samples, sample => Assert.Null(sample.Error));
            Assert.Equal(7, samples.DistinctBy(sample => (sample.Device, sample.Tag)).Count());
        });

    [Theory]
    [InlineData("rs232 @pty")]
    [InlineData("ethernet @tcp://127.0.0.1:0")]
    [InlineData("rs232 @tcp://127.0.0.1:0")]
    public async Task ACamGoesThereAndBackOverARealEndpoint(string settings)
    {
        if (settings.EndsWith("pty", StringComparison.Ordinal) && !OperatingSystem.IsLinux())
            settings = "rs232 @tcp://127.0.0.1:0";
        await using var server = new SimulatorServer(Rig.Configure(settings));
        await server.StartAsync();
        await using var host = await PlantTesting.StartAsync(
            Rig.Configure($"{settings.Split(' ')[0]} @{server.Endpoint} timeout=20s"));
        var client = host.Plant.Device<DeutschmannClient>("cam0");
        await client.AddCamAsync(0, new(11, 13, 17));
        Assert.Equal([new(11, 13, 17) { Number = 1 }], await client.ReadCamsAsync(0, 11));
    }
}
