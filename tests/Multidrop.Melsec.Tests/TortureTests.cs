using System.Globalization;
using Multidrop.Simulation;
using Multidrop.Testing;
using Xunit.Abstractions;

namespace Multidrop.Melsec.Tests;

[Trait("Category", "Torture")]
public sealed class TortureTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(Rig.Tcp, "binary", 8)]
    [InlineData(Rig.Tcp, "ascii", 1)]
    [InlineData(Rig.Udp, "binary", 1)]
    [InlineData(Rig.Udp, "ascii", 8)]
    public void StationsStayRightUnderEveryFault(string endpoint, string coding, int stations)
    {
        var report = Torture.Run(new MelsecTorture(endpoint, coding, stations), seed: 1);

        output.WriteLine(report.ToString());
        Assert.True(report.WritesUnknown > 0);
    }
}

/// <summary>
/// Every register of every station holds a number of its own, and the written ones tell a stale reply from a fresh one.
/// </summary>
internal sealed class MelsecTorture(string endpoint, string coding, int stations) : TortureSubject
{
    private const int Registers = 40;

    // TCP and UDP have checksums, so frames are lost or late but never damaged. The protocol has none of its own.
    public override IEnumerable<Fault> Faults => [Fault.LostRequest, Fault.LostReply, Fault.LateReply, Fault.SplitReply];

    public override bool SurvivesBabble => false;

    public override void Configure(PlantBuilder plant) => plant.AddMelsec().AddLink(new(Link, endpoint)
    {
        Timeout = Timeout,
        ["deadline"] = $"{Deadline.Seconds}s",
        ["coding"] = coding,
        Devices =
        [
            .. Enumerable.Range(1, stations - 1).Append(255).Select(station => new DeviceOptions($"{station}", "melsec")
            {
                Station = station,
                Tags = [new("a", "D3[2]"), new("b", "W3[2]")],
            }),
        ],
    });

    public override void Arrange(SimulatedPlant plant, Action<string, int> onApplied)
    {
        var module = plant.Simulator<MelsecSimulator>("255");
        foreach (var device in plant.Plant.Status.Select(status => status.Device))
        {
            module.Station(Number(device))[$"D0[{Registers}]"] = Expected(device, 0, Registers);
            module.Station(Number(device))["W3[2]"] = Expected(device, 50, 2);
        }

        module.Written += write => onApplied($"{write.Station}", write.Values[0] | (write.Values[1] << 16));
        module.BufferReceived += words => onApplied("255", words[0] | (words[1] << 16));
    }

    public override async Task ReadAsync(SimulatedPlant plant, string device, Random random, CancellationToken cancellation)
    {
        var plc = plant.Plant.Device<MelsecClient>(device);
        var (first, count) = (random.Next(Registers - 2), random.Next(1, 3));
        switch (random.Next(4))
        {
            case 0:
                var written = await plc.ReadAsync<int>("D100:i32", cancellation);
                Assert.Equal(plant.Simulator<MelsecSimulator>(device).Station(Number(device))["D100:i32"], written);
                break;
            case 1:
                Assert.Equal(Expected(device, first % 2, 1), await plc.MonitorWordsAsync([$"D{first % 2}"], cancellation));
                break;
            default:
                Assert.Equal(Expected(device, first, count), await plc.ReadWordsAsync($"D{first}", count, cancellation));
                break;
        }
    }

    public override Task WriteAsync(SimulatedPlant plant, string device, int id, CancellationToken cancellation) =>
        device == "255" && id % 3 == 0
        ? plant.Plant.Device<MelsecClient>(device).SendFixedBufferAsync(Rig.Words(id, id >> 16), cancellation)
        : plant.Plant.Device<MelsecClient>(device).WriteAsync("D100:i32", id, cancellation);

    public override void Check(SimulatedPlant plant, Sample sample) =>
        Assert.Equal(Expected(sample.Device, sample.Tag == "a" ? 3 : 50, 2), sample.Value);

    private static int Number(string device) => int.Parse(device, CultureInfo.InvariantCulture);

    private static ushort[] Expected(string device, int first, int count) =>
        Rig.Words([.. Enumerable.Range((100 * Number(device)) + first, count)]);
}
