using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

/// <summary>Every register holds a number of its own, and the written one tells a stale reply from a fresh one.</summary>
internal sealed class ModbusTorture(string driver, string endpoint) : TortureSubject
{
    private const int Registers = 40;
    private const int Written = 100;

    public bool HasEcho { get; init; }

    public int InFlight { get; init; } = 1;

    public override bool Echoes => HasEcho;

    // TCP loses whole connections, never single bytes, and Modbus TCP has no checksum of its own.
    public override IEnumerable<Fault> Faults => IsRtu ? base.Faults : [Fault.LostRequest, Fault.LostReply, Fault.LateReply, Fault.SplitReply];

    public override bool SurvivesBabble => IsRtu;

    public override TimeSpan Silence => IsRtu ? TimeSpan.FromSeconds(3.5 * 10 / 19200) : TimeSpan.Zero;

    private bool IsRtu => driver == "modbus-rtu";

    public override void Configure(PlantBuilder plant) => plant.AddModbus().AddLink(LinkOptions());

    public override void Arrange(SimulatedPlant plant, Action<string, int> onApplied)
    {
        foreach (var device in plant.Plant.Status.Select(status => status.Device))
        {
            var simulator = plant.Simulator<ModbusSimulator>(device);
            simulator[$"hr:0[{Registers}]"] = Expected(device, 0, Registers);
            simulator.Written += write => onApplied(device, write.Values is [var high, var low] ? (high << 16) | low : write.Values[0]);
        }
    }

    public override async Task ReadAsync(SimulatedPlant plant, string device, Random random, CancellationToken cancellation)
    {
        var client = plant.Plant.Device<ModbusClient>(device);
        var (address, count) = (random.Next(Registers - 2), random.Next(1, 3));
        if (random.Next(3) > 0)
        {
            Assert.Equal(Expected(device, address, count), await client.ReadHoldingRegistersAsync(address, count, cancellation));
            return;
        }

        var read = await client.ReadHoldingRegistersAsync(Written, 2, cancellation);
        Assert.Equal(plant.Simulator<ModbusSimulator>(device)[$"hr:{Written}[2]"], read);
    }

    public override Task WriteAsync(SimulatedPlant plant, string device, int id, CancellationToken cancellation) => id % 2 == 0 && id <= ushort.MaxValue
        ? plant.Plant.Device<ModbusClient>(device).WriteRegisterAsync(Written, (ushort)id, cancellation)
        : plant.Plant.Device<ModbusClient>(device).WriteAsync($"hr:{Written}:i32", id, cancellation);

    public override void Check(SimulatedPlant plant, Sample sample) =>
        Assert.Equal(Expected(sample.Device, sample.Tag == "a" ? 3 : 20, 2), sample.Value);

    private LinkOptions LinkOptions() => new(Link, endpoint)
    {
        Baud = IsRtu ? 19200 : null,
        Echo = Echoes,
        InFlight = InFlight,
        Timeout = Timeout,
        ["deadline"] = $"{Deadline.Seconds}s",
        Devices =
        [
            .. Enumerable.Range(1, 31).Select(station => new DeviceOptions($"{station}", driver)
            {
                Station = station,
                Every = 2.Seconds(),
                Tags = [new("a", "hr:3[2]"), new("b", "hr:20[2]")],
            }),
        ],
    };

    private static ushort[] Expected(string device, int address, int count) =>
        [.. Enumerable.Range(address, count).Select(at => (ushort)((1000 * int.Parse(device, System.Globalization.CultureInfo.InvariantCulture)) + at))];
}
