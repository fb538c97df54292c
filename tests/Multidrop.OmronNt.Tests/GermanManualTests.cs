namespace Multidrop.OmronNt.Tests;

/// <summary>The forms in which the German manual differs from the English one, which the simulator follows.</summary>
public sealed class GermanManualTests
{
    [Theory]
    [InlineData("^[01")]
    [InlineData("^[01\r")]
    public void TheBatterysStateEndsAPollWithOrWithoutItsReturn(string answer) => Conformance.PlayDriver(
        [Host("^@04^Z"), Terminal(answer), Host("^A")], plant => Rig.Configure(Rig.Esc, "station=4")(plant.WithoutPolls()),
        async run =>
        {
            Assert.True((await run.Plant.Device<OmronNtClient>("nt").ReadStatusAsync()).IsBatteryLow);
            await run.Time.Delay(100.Ms());
        });

    [Fact]
    public void ANakInHexDigitsIsRetriedOrRefusedByItsCode()
    {
        ConformanceStep[] item = [Host(Summed("r00010002")), Host(Summed("z020102"))];
        Conformance.PlayDriver(
            [Host("^x"), .. item, Terminal(Summed("~F4")), .. item, Terminal(Summed("~F0")), Host(Summed("y"))],
            plant => Rig.Configure(Rig.Esc, "allow-destructive=on")(plant.WithoutPolls()),
            async run =>
            {
                var download = run.Plant.Device<OmronNtClient>("nt").DownloadScreenAsync(1, new byte[] { 1, 2 });
                Assert.Equal(0xF0, (await download.FailsAs(ErrorKind.Refused)).Code);
            });
    }

    private static string Summed(string body) => $"^{body}{(byte)-body.Sum(letter => letter):X2}\r";

    private static ConformanceStep Host(string text) => new(true, Rig.Bytes(text));

    private static ConformanceStep Terminal(string text) => new(false, Rig.Bytes(text));
}
