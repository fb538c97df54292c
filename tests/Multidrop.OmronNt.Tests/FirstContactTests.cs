namespace Multidrop.OmronNt.Tests;

public sealed class FirstContactTests
{
    [Theory]
    [InlineData(Rig.Esc, "", false, 3)]
    [InlineData(Rig.Esc, "", true, 4)]
    [InlineData(Rig.Esc, "station=10", true, 4)]
    [InlineData(Rig.Way, "", false, 1)]
    [InlineData(Rig.Bus, "", false, 0)]
    [InlineData(Rig.C200H, "", false, 0)]
    public void ATerminalAsAssumedContradictsNothing(string driver, string settings, bool transfer, int confirmed) => Rig.Run(
        driver, settings, async rig =>
        {
            var findings = await rig.Client.FirstContactAsync(transfer);

            Assert.DoesNotContain(findings, finding => finding.Kind == FindingKind.Contradicted);
            Assert.Equal(confirmed, findings.Count(finding => finding.Kind == FindingKind.Confirmed));
            Assert.Equal(transfer, driver == Rig.Esc && rig.Sent.Contains("^x"));
        }, visits: false);

    [Fact]
    public void TheOtherModelContradictsTheSetting() => PlantTesting.Simulate(
        plant => Rig.Configure(Rig.Esc)(plant.WithoutPolls()),
        async (plant, _) => Assert.Contains(
            await plant.Plant.Device<OmronNtClient>("nt").FirstContactAsync(),
            finding => finding.Kind == FindingKind.Contradicted
                && finding.Evidence.EndsWith("other model.", StringComparison.Ordinal)),
        plant => plant.Line("line").Replace("nt", Rig.Simulator(Rig.Esc, "model=nt20m", TimeProvider.System)));
}
