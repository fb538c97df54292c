using Multidrop.Testing;

namespace Multidrop.GrafSyteco.Tests;

public sealed class FirstContactTests
{
    [Theory]
    [InlineData(Rig.Telegrams, "", null, 4)]
    [InlineData(Rig.Telegrams, "can=canopen", Rig.Can, 5)]
    [InlineData(Rig.RequestResponse, "", null, 2)]
    [InlineData(Rig.Fx, "", null, 2)]
    [InlineData(Rig.S5, "", null, 2)]
    [InlineData(Rig.Digsy, "", null, 3)]
    [InlineData(Rig.Vt100, "", null, 3)]
    public void APanelAsAssumedContradictsNothing(string driver, string settings, string? endpoint, int confirmed) =>
        PlantTesting.Simulate(Rig.Panel(driver, settings, endpoint), async (plant, time) =>
        {
            (plant.Line("line").Simulators["panel"] as GrafSytecoPanelSimulator)?.PressKey("enter");
            await time.Delay(2.Seconds());

            var findings = Assert.IsType<IReadOnlyList<Finding>>(
                await plant.Plant.CallAsync("panel", "first-contact"), exactMatch: false);

            Assert.DoesNotContain(findings, finding => finding.Kind == FindingKind.Contradicted);
            Assert.Equal(confirmed, findings.Count(finding => finding.Kind == FindingKind.Confirmed));
        });
}
