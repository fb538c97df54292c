using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

public sealed class SimulatorTests
{
    public static TheoryData<string, string, object> Settable => new()
    {
        { "position", "123", 123 },
        { "speed", "600", 600 },
        { "increments", "36", 36 },
        { "fault", "100", 100 },
        { "program", "3", 3 },
        { "axis", "1", 1 },
        { "programming-enabled", "off", false },
        { "password-prompt", "on", true },
        { "input3", "on", true },
        { "inputs[2]", "0,1", (bool[])[false, true] },
        { "output-count", "16", 16u },
        { "brake:i32", "-5", -5 },
        { "parameter:0x5E", "7", 7u },
        { "unit-name", "L48", "L48" },
    };

    [Theory]
    [MemberData(nameof(Settable))]
    public void WhatIsSetAtAnAddressIsWhatItsTagShows(string address, string typed, object value) => Rig.Run("rs232", async rig =>
    {
        rig.Simulator[address] = typed;
        Assert.Equal(value, rig.Simulator[address]);
        Assert.Equal(value, await rig.Client.ReadAsync<object>(address));
    });

    [Theory]
    [InlineData("output1", "on", "follow the cams")]
    [InlineData("language:max", "3", "limits are fixed")]
    [InlineData("position", "360", "359")]
    [InlineData("input17", "on", "from 1 to 16")]
    [InlineData("inputs[2]", "1", "takes 2")]
    public void WhatAControllerCouldNotShowIsRefused(string address, string value, string reason) => Assert.Contains(
        reason, Assert.Throws<MultidropException>(() => Rig.Standalone("rs232", new ManualTime())[address] = value).Message);

    [Fact]
    public void OutputsAndLimitsCanBeRead()
    {
        var simulator = Rig.Standalone("rs232", new ManualTime());
        simulator.Controller.AddCam(0, new(2, 0, 10));
        Assert.Equal([false, true, 9u], [simulator["output1"], simulator["output2"], simulator["language:max"]]);
        Assert.Throws<MultidropException>(() => simulator["dynamic-zero-offset"]);
    }

    [Fact]
    public void EachCommandThatIsTakenIsToldWithItsStation() => Rig.Run(
        "ethernet multi-turn=off",
        async rig =>
        {
            List<string> seen = [];
            rig.Simulator.Executed += taken => seen.Add($"{taken.Station} {taken.Name} {Convert.ToHexString(taken.Parameters)}");
            rig.Simulator.ControllerAt(4).BusyReplies = 1;
            await rig.ClientAt(4).MoveCamsAsync(0, 1, 10);
            Assert.Equal(["4 GET_STATUS ", "4 SET_CAM_MOVE 0001000A", "4 GET_STATUS "], seen);
        },
        1, 4);

    [Fact]
    public void ARestartKeepsTheEepromAndForgetsTheRest() => Rig.Run(
        "lon",
        async rig =>
        {
            await rig.Client.AddCamAsync(0, new(1, 10, 20));
            await rig.Client.WriteAsync("volatile-data", 1);
            await rig.Client.AddCamAsync(0, new(2, 10, 20));
            await rig.Client.WriteGatewayIdAsync(4);
            rig.Simulator["fault"] = 7;
            rig.Simulator.Restart();
            Assert.Equal([new(1, 10, 20)], rig.Cams());
            Assert.Equal((0, 1), ((await rig.Client.ReadStatusAsync()).Fault, await rig.Client.ReadGatewayIdAsync()));
            Assert.Equal(1, rig.Simulator.ControllerAt(4).Restarts);
        },
        1, 4);
}
