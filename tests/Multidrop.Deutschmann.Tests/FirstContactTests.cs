using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

public sealed class FirstContactTests
{
    [Theory]
    [MemberData(nameof(Rig.Interfaces), MemberType = typeof(Rig))]
    public void AControllerAsAssumedContradictsNothing(string settings) => Rig.Run(settings, async rig =>
    {
        rig.Controller.AddCam(0, new Cam(1, 10, 40));

        var findings = await rig.Client.FirstContactAsync();

        Assert.DoesNotContain(findings, finding => finding.Kind == FindingKind.Contradicted);
        Assert.Equal(5, findings.Count(finding => finding.Kind == FindingKind.Confirmed));
    });

    [Theory]
    [InlineData(1, "cam0", FindingKind.Contradicted)]
    [InlineData(1, "cam1", FindingKind.Open)]
    [InlineData(0, "cam1", FindingKind.Confirmed)]
    public void AnOperand0OnTheWireSettlesTheNumbering(int first, string operand, FindingKind kind) => Rig.Run(
        $"rs232 first-operand={first}", async rig =>
        {
            await rig.CallAsync("write-logic", "program=0", $"rule=output3 = {operand}");

            var findings = await rig.Client.FirstContactAsync();

            Assert.Equal(kind, findings.Single(finding => finding.Assumption.Contains("operand", StringComparison.Ordinal)).Kind);
        });

    [Theory]
    [InlineData(1, "cam32")]
    [InlineData(0, "cam0")]
    public void FirstOperandIsTheNumberOfCam1OnTheWire(int first, string beyond) =>
        Rig.Run($"rs232 first-operand={first}", async rig =>
    {
        List<int> sent = [];
        rig.OnCommand((code, parameters) => sent.AddRange(code == Code.SetLogic ? [parameters[2]] : []));
        rig.Controller.AddCam(0, new Cam(1, 10, 40));
        rig.Controller.Position = 20;

        await rig.CallAsync("write-logic", "program=0", "rule=output3 = cam1");
        await rig.CallAsync("write-logic", "program=0", $"rule=output3 = {beyond}").FailsAs(ErrorKind.Invalid);

        Assert.Equal([first], sent);
        Assert.Equal("output3 = cam1", await rig.Client.ReadLogicAsync(0, 3));
        Assert.Equal([1, 3], Rig.On(rig.Controller.Outputs));
    });

    [Fact]
    public void EraseAllTakesTheSimulatorsSettingsToo() => Rig.Run("rs232" + Rig.Destructive, async rig =>
    {
        await rig.CallAsync("write-parameter", "name=zero-offset", "value=5");

        await rig.Client.EraseAllAsync();

        Assert.Equal(0u, (await rig.Client.ReadParameterAsync("zero-offset")).Value);
    });
}
