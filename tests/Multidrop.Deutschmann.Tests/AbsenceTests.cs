using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

public sealed class AbsenceTests
{
    [Theory]
    [InlineData("ethernet", "position")]
    [InlineData("lon", "position")]
    [InlineData("lon", "process:position")]
    [InlineData("profibus-gateway", "position")]
    [InlineData("arcnet", "position")]
    [InlineData("devicenet", "position")]
    [InlineData("devicenet process-data=on", "process:position")]
    [InlineData("interbus", "position")]
    [InlineData("interbus", "process:position")]
    public void AControllerThatItsGatewayMissesIsOfflineUntilItIsBack(string carrier, string address) => Rig.Run(
        carrier + " offline-after=2",
        async rig =>
        {
            rig.Simulator["position"] = 5;
            await rig.Client.ReadAsync<int>(address);
            rig.Controller.IsOnBus = false;
            Assert.Equal(254, (await rig.Client.ReadAsync<int>(address).FailsAs(ErrorKind.Refused)).Code);
            Assert.Equal(DeviceState.Online, State(rig));
            await rig.Client.ReadAsync<int>(address).FailsAs(ErrorKind.Refused);
            await StaysOfflineAsync(rig);
            if (carrier != "interbus")
                Assert.Equal(0, (await rig.ClientAt(4).ReadStatusAsync()).Fault);

            rig.Controller.IsOnBus = true;
            await rig.Time.Delay(60.Seconds());
            Assert.Equal(5, await rig.Client.ReadAsync<int>(address));
        },
        carrier == "interbus" ? [0] : [0, 4]);

    [Theory]
    [MemberData(nameof(Rig.Buses), MemberType = typeof(Rig))]
    public void ASilentFieldbusTakesItsControllerOfflineUntilItRuns(string bus) => Rig.Run(bus + " timeout=50ms", async rig =>
    {
        await rig.Client.ReadPositionAsync();
        rig.Simulator.IsFieldbusRunning = false;
        for (var i = 0; i < 3; i++)
        {
            Assert.Equal(DeviceState.Online, State(rig));
            await rig.Client.ReadPositionAsync().FailsAs(ErrorKind.Timeout);
        }

        Assert.Contains("fieldbus is running", (await StaysOfflineAsync(rig)).Message);
        (rig.Simulator.IsFieldbusRunning, rig.Simulator["position"]) = (true, 5);
        await rig.Time.Delay(60.Seconds());
        Assert.Equal((DeviceState.Online, 5), (State(rig), await rig.Client.ReadPositionAsync()));
    });

    private static DeviceState State(Rig rig) => rig.Plant.Plant.Status.Single(status => status.Device == "cam0").State;

    private static async Task<MultidropException> StaysOfflineAsync(Rig rig)
    {
        for (var i = 0; i < 100; i++, await rig.Time.Delay(300.Ms()))
            Assert.Equal(DeviceState.Offline, State(rig));
        return await rig.Client.AddCamAsync(0, new(1, 2, 3)).FailsAs(ErrorKind.Offline);
    }
}
