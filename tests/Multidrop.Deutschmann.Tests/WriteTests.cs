using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

public sealed class WriteTests
{
    private static readonly Cam Glue = new(1, 100, 300);

    [Fact]
    public void AMoveWhoseReplyIsLostIsNeverSentAgain() => Rig.Run("rs232 multi-turn=off retries=3 retry-writes=on", async rig =>
    {
        rig.Controller.AddCam(0, Glue);
        rig.Line.FailOnce(Fault.LostReply, after: 1);
        await rig.CallAsync("move-cams", "program=0", "output=1", "increments=10").FailsAs(ErrorKind.OutcomeUnknown);
        await rig.Time.Delay(60.Seconds());
        Assert.Equal([new(1, 110, 310)], rig.Cams());
    });

    [Theory]
    [MemberData(nameof(Rig.Interfaces), MemberType = typeof(Rig))]
    public void ARefusedCamIsAnErrorAndBlocksChangesUntilItIsAcknowledged(string carrier) => Rig.Run(carrier, async rig =>
    {
        await rig.Client.AddCamAsync(0, Glue);
        Assert.Equal(21, (await rig.Client.AddCamAsync(0, new(1, 200, 350)).FailsAs(ErrorKind.Refused)).Code);
        Assert.Contains("was not sent", (await rig.Client.MoveCamsAsync(0, 1, 5).FailsAs(ErrorKind.Refused)).Message);
        await rig.Client.AcknowledgeFaultAsync();
        await rig.Client.MoveCamsAsync(0, 1, -110);
        Assert.Equal([new(1, 350, 190)], rig.Cams());
    });

    [Fact]
    public void AStatusCheckThatIsRefusedLeavesTheOutcomeUnknown() => Rig.Run("ethernet", async rig =>
    {
        rig.OnCommand((code, _) => rig.Controller.BusyReplies = code == Code.SetCamNew ? 99 : 0);
        await rig.Client.AddCamAsync(0, Glue).FailsAs(ErrorKind.OutcomeUnknown);
        Assert.Equal([Glue], rig.Cams());
    });

    [Fact]
    public void AnEncoderFaultDuringAWriteIsNotTakenForARefusal() => Rig.Run("rs232", async rig =>
    {
        rig.OnCommand((code, _) => rig.Controller.Fault += code == Code.SetCamNew ? 100 : 0);
        await rig.Client.AddCamAsync(0, Glue).FailsAs(ErrorKind.OutcomeUnknown);
    });

    [Theory]
    [MemberData(nameof(Rig.Interfaces), MemberType = typeof(Rig))]
    public void ABusyControllerIsAskedAgainABoundedNumberOfTimes(string carrier) =>
        Rig.Run(carrier + " busy-retries=3", async rig =>
    {
        await rig.Client.ReadStatusAsync();
        rig.Controller.BusyReplies = 3;
        await rig.Client.WriteAsync("brake", 7);
        Assert.Single(rig.Executed, Code.SetParameter);

        rig.Controller.BusyReplies = 100;
        Assert.Equal(251, (await rig.Client.WriteAsync("brake", 8).FailsAs(ErrorKind.Refused)).Code);
        Assert.Equal(7u, rig.Controller["brake"]);
        Assert.InRange(100 - rig.Controller.BusyReplies, 4, carrier is "rs232" or "ethernet" ? 4 : 13);
    });

    [Fact]
    public void SendAgainIsFollowedABoundedNumberOfTimes()
    {
        ConformanceStep[] round = [new(true, Hex.Parse("0B 08 00 21 00 34 00 00 00 03 1E")),
            new(false, Hex.Parse("0B 05 00 21 00 34 06 16"))];
        Conformance.PlayDriver([.. round, .. round, .. round], Rig.Configure("rs232 busy-retries=2"), async run =>
            Assert.Equal(
                6, (await run.Plant.Device<DeviceClient>("cam0").WriteAsync("program", 3).FailsAs(ErrorKind.Refused)).Code));
    }

    [Fact]
    public void AGatewayErrorThatMayHaveStruckTheReplyLeavesAWriteUnknown() => Conformance.PlayDriver(
        [new(true, Hex.Parse("0B 08 00 21 00 34 00 00 00 03")), new(false, Hex.Parse("0B FE 00 21"))], Rig.Configure("ethernet"),
        async run =>
            Assert.Equal(254,
                (await run.Plant.Device<DeviceClient>("cam0").WriteAsync("program", 3).FailsAs(ErrorKind.OutcomeUnknown)).Code));

    [Theory]
    [InlineData("erase-all")]
    [InlineData("reset-to-factory")]
    [InlineData("restart")]
    [InlineData("enter-test-mode")]
    [InlineData("teach-zero")]
    [InlineData("erase-log")]
    [InlineData("erase-program program=0")]
    [InlineData("write-parameter name=0x4F value=0x1234")]
    [InlineData("write-parameter name=resolution-per-turn value=720")]
    [InlineData("write-eeprom-block block=0 data=00 mode=burn")]
    [InlineData("write-eeprom data=00")]
    [InlineData("write-enables programming=on outputs=off")]
    [InlineData("write-mat program=0 position=0 action=disable")]
    [InlineData("write-gear resolution=100")]
    public void WhatErasesOrStopsNeedsPermission(string call) => Rig.Run("rs232", async rig =>
    {
        var words = call.Split(' ');
        Assert.Contains("allow-destructive", (await rig.CallAsync(words[0], words[1..]).FailsAs(ErrorKind.Invalid)).Message);
        await rig.Client.WriteAsync("parameter:0x4E", 0x1234).FailsAs(ErrorKind.Invalid);
        Assert.Empty(rig.Line.Requests());
    });

    [Fact]
    public void RestartTestModeAndTeachingActWhenPermitted() => Rig.Run("rs232" + Rig.Destructive, async rig =>
    {
        rig.Controller.Position = 77;
        await rig.Client.TeachZeroAsync(5);
        await rig.Client.EnterTestModeAsync();
        Assert.True(rig.Controller.IsInTestMode);
        await rig.Client.RestartAsync();
        Assert.Equal((1, false, 5), (rig.Controller.Restarts, rig.Controller.IsInTestMode, await rig.Client.ReadPositionAsync()));
        await rig.Client.ResetToFactoryAsync();
        Assert.Equal(77, await rig.Client.ReadPositionAsync());
    });

    [Theory]
    [InlineData("add-cam program=0 output=1 on=5 off=5", "deleting")]
    [InlineData("add-cam program=0 output=1 on=5", "either off or duration")]
    [InlineData("add-cam program=0 output=129 on=5 off=6", "output must be from 1 to 127")]
    [InlineData("add-cam program=256 output=1 on=5 off=6", "program must be from 0 to 255")]
    [InlineData("add-cam program=0 output=9 on=5 off=70000", "off must be from 0 to 65535")]
    [InlineData("add-cam program=0 output=1 on=5 off=40000", "off must be from 0 to 32767")]
    [InlineData("add-cam program=0 output=9 on=32512 off=6", "marks the end")]
    [InlineData("add-cam program=0 output=9 on=5 duration=5ms", "no angle-time cams")]
    [InlineData("add-cam program=0 output=1 on=5 duration=1.5ms", "steps of 1 ms")]
    [InlineData("delete-cam program=0 output=1 on=5", "no cam that begins at 5")]
    [InlineData("move-cams program=0 output=1 increments=70000", "increments must be from 0 to 65535")]
    [InlineData("write-dead-time program=0 output=1 on=5ms off=0ms", "deletes both")]
    [InlineData("write-dead-time program=0 output=1 on=5ms direction=positive", "do not depend on the direction")]
    [InlineData("write-logic program=0 rule=output3=cam32", "from 0 to 31")]
    [InlineData("write-output-name output=1 name=0123456789012345678901234567890", "only 30 fit")]
    [InlineData("write-logic-inputs inputs=1", "profibus-direct")]
    public void WhatCannotBeStoredAsGivenIsRefusedBeforeAnyWrite(string call, string reason) => Rig.Run("rs232", async rig =>
    {
        var words = call.Split(' ');
        Assert.Contains(reason, (await rig.CallAsync(words[0], words[1..]).FailsAs(ErrorKind.Invalid)).Message);
        Assert.All(rig.Executed, code => Assert.Equal(Drivers.Effect.Read, Command.Of(code).Effect));
    });

    [Fact]
    public void TimesFollowTheControllersOwnUnits() => Rig.Run("rs232", async rig =>
    {
        (rig.Controller["dead-time-base"], rig.Controller["angle-time-base"]) = (100, 10_000);
        await rig.CallAsync("write-dead-time", "program=0", "output=2", "on=1.5ms");
        await rig.Client.AddCamAsync(0, new(2, 10, null, 50.Ms()));
        Assert.Contains(
            rig.Line.Requests(), frame => frame.StartsWith("0B 08 00 12 00 02 00 0F 00 0F", StringComparison.Ordinal));
        Assert.Contains(
            rig.Line.Requests(), frame => frame.StartsWith("0B 08 00 10 00 02 00 0A 80 05", StringComparison.Ordinal));
        Assert.Equal(TimeSpan.FromMicroseconds(1500), (await rig.Client.ReadDeadTimeAsync(0, 2)).Off);
    });

    [Theory]
    [InlineData(4)]
    [InlineData(13)]
    [InlineData(100)]
    public void ANameOfAnyLengthIsWrittenWithinItsRoom(int length) => Rig.Run("rs232", async rig =>
    {
        rig.Controller["name-length"] = (uint)length;
        rig.OnCommand((code, bytes) =>
            Assert.True(code != Code.SetOutputName || bytes[1] + 6 <= Math.Max(6, length)));
        var name = string.Concat(Enumerable.Range(0, length).Select(i => (char)('A' + (i % 26))));
        await rig.Client.WriteOutputNameAsync(3, name);
        Assert.Equal(name, await rig.Client.ReadOutputNameAsync(3));
        await rig.Client.WriteOutputNameAsync(3, "Öl");
        Assert.Equal("Öl", await rig.Client.ReadOutputNameAsync(3));
    });

    [Fact]
    public void ANameThatIsRefusedHalfWaySaysSo() => Rig.Run("rs232", async rig =>
    {
        rig.OnCommand((code, _) => rig.Controller.IsProgrammingEnabled = code != Code.SetOutputName);
        Assert.Contains(
            "changed already", (await rig.Client.WriteOutputNameAsync(1, "Glue gun").FailsAs(ErrorKind.Refused)).Message);
    });

    [Fact]
    public void TheLogIsErasedAndItsClockSet() => Rig.Run("rs232" + Rig.Destructive, async rig =>
    {
        rig.Controller.AddLogEntry(new(0, 0, 1, 2, 3, 4, 5, new byte[8], new byte[8]));
        await rig.Client.WriteLogClockAsync(90.Seconds());
        Assert.Equal((90.Seconds(), 1), (rig.Controller.LogClock, (await rig.Client.ReadLogEntryAsync(0)).Count));
        await rig.Client.EraseLogAsync();
        Assert.Empty(rig.Controller.Log);
    });
}
