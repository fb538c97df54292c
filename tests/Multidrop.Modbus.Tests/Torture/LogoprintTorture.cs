using System.Globalization;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

/// <summary>
/// Each write is a whole print handshake, with retry-writes on, and counts as applied when its line is on the paper.
/// </summary>
internal sealed class LogoprintTorture : TortureSubject
{
    public override TimeSpan Silence => TimeSpan.FromMicroseconds(1750);

    public override TimeSpan LongestCall => Deadline + 14.Seconds();

    public override void Configure(PlantBuilder plant) => plant.AddModbus().AddLink(new(Link, "/dev/ttyUSB0")
    {
        Baud = 38400,
        Timeout = Timeout,
        ["deadline"] = $"{Deadline.Seconds}s",
        ["retry-writes"] = "on",
        ["print-timeout"] = "2s",
        Devices =
        [
            .. Enumerable.Range(1, 31).Select(station => new DeviceOptions($"{station}", "logoprint")
            {
                Station = station,
                Every = 5.Seconds(),
                Tags = [new("1", "input1")],
            }),
        ],
    });

    public override void Arrange(SimulatedPlant plant, Action<string, int> onApplied)
    {
        foreach (var device in plant.Plant.Status.Select(status => status.Device))
        {
            var recorder = plant.Simulator<LogoprintSimulator>(device);
            recorder.PrintTime = TimeSpan.Zero;
            recorder.Printed += line => onApplied(device, int.Parse(line, CultureInfo.InvariantCulture));
            for (var input = 1; input <= 6; input++)
                recorder[$"input{input}"] = Expected(device, input);
        }
    }

    public override async Task ReadAsync(SimulatedPlant plant, string device, Random random, CancellationToken cancellation)
    {
        var input = random.Next(1, 7);
        Assert.Equal(
            Expected(device, input),
            await plant.Plant.Device<LogoprintClient>(device).ReadAsync<float>($"hr:{0x2F + (2 * input)}:f32", cancellation));
    }

    public override Task WriteAsync(SimulatedPlant plant, string device, int id, CancellationToken cancellation) =>
        plant.Plant.Device<LogoprintClient>(device).PrintAsync($"{id}", cancellation);

    public override void Check(SimulatedPlant plant, Sample sample) => Assert.Equal(Expected(sample.Device, 1), sample.Value);

    private static float Expected(string device, int input) => (10 * int.Parse(device, CultureInfo.InvariantCulture)) + input;
}
