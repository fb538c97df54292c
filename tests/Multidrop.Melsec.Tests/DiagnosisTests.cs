using Multidrop.Testing;
using static Multidrop.Melsec.Tests.Rig;

namespace Multidrop.Melsec.Tests;

public sealed class DiagnosisTests
{
    [Theory]
    [InlineData("slot:120:AD61:1", "module:0x13:0x82")]
    [InlineData("slot:0:ad61-s1:0", "module:0x01:0x80")]
    [InlineData("slot:110:AJ71E71-S3:169", "module:0x13:0x552")]
    public void ASlotsWordIsAModulesBytes(string inSlot, string inModule) => Run(async rig =>
    {
        rig.Module[inModule] = 4711;

        Assert.Equal(4711, await rig.Plc.ReadAsync<ushort>(inSlot));
    });

    [Fact]
    public void TheModulesStatusIsTypedAndItsLogInOrder() => Run(async rig =>
    {
        rig.Module["slot:0:A1SJ71E71:81[5]"] = Words(0x09C0, 0xA200, 0x0506, 0x0304, 0x0102);
        rig.Module["slot:0:A1SJ71E71:99[10]"] = Words(5000, 0x020A, 0xC000, 4000, 0x7004, 0, 0x52, 30, 1, 2);
        rig.Module["slot:0:A1SJ71E71:169[11]"] = Words(0x108, 0, 0x50, 1, 1, 1, 1, 1, 1, 1, 0x71);
        rig.Module["slot:0:A1SJ71E71:400[3]"] = Words(9, 1, 8);

        var status = await rig.Plc.ReadModuleStatusAsync(0x01);

        Assert.Equal(("162.0.9.192", "01:02:03:04:05:06"), (status.IpAddress, status.EthernetAddress));
        Assert.Equal([0x50, 1, 1, 1, 1, 1, 1, 1, 0x71, 0x108], status.Errors.Select(error => error.Code));
        Assert.Equal(
            new(2, 5000, "192.0.2.10:4000", new(0x7004, "7004: the TCP connection could not be made"), null, 0x52, 300.Ms(),
                10.Ms(), 20.Ms()),
            status.Connections[1]);
        Assert.Equal(new("tcp", 9, 1, 8), status.Packets[2]);
    });

    [Theory]
    [InlineData("cpu=A3A")]
    [InlineData("cpu=A3A coding=ascii")]
    public void FirstContactConfirmsOnlyWhatTheDataCanShow(string settings) => Run(async rig =>
    {
        rig.Module.Written += write => Assert.Fail($"It wrote {write.Address}.");
        rig.Module["M1"] = true;
        rig.Module.Cpu.WriteMemory(MelsecMemory.Parameters, 0, Bytes(64));

        var findings = await rig.Plc.FirstContactAsync();

        Assert.DoesNotContain(findings, finding => finding.Kind == FindingKind.Contradicted);
        Assert.Equal(
            [FindingKind.Confirmed, FindingKind.Confirmed, FindingKind.Confirmed, FindingKind.Open, FindingKind.Confirmed,
                FindingKind.Open],
            findings.Take(6).Select(finding => finding.Kind));
    }, settings);

    [Fact]
    public void FirstContactFindsAnFxThatIsNotNamed() => Run(async rig =>
    {
        rig.Module.Cpu.Model = "fx";

        var finding = Assert.Single(await rig.Plc.FirstContactAsync(), finding => finding.Kind == FindingKind.Contradicted);

        Assert.Contains("cpu = fx", finding.Evidence, StringComparison.Ordinal);
    });

    [Fact]
    public void FirstContactWithASilentModuleFailsWithAdvice() => Run(async rig =>
    {
        rig.Line.SetDead("plc");

        Assert.Contains(
            "other coding", (await rig.Plc.FirstContactAsync().FailsAs(ErrorKind.Timeout)).Reason, StringComparison.Ordinal);
    }, endpoint: Udp);
}
