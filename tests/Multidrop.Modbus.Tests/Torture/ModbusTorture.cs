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

    /// <summary>A lenient setting, whose quirk the simulators then have.</summary>
    public (string Name, string? Value) Leniency { get; init; } = ("write-echo", null);

    public Protection Without { get; init; }

    public override bool Echoes => HasEcho || Without == Protection.Echo;

    // The checks on a station that duplicates would hide the loss of another protection.
    // TCP loses whole connections, never single bytes, and Modbus TCP has no checksum of its own.
    public override IEnumerable<Fault> Faults => IsSerial
        ? base.Faults.Where(fault => fault != Fault.DuplicateReply || Without == Protection.None)
        : [Fault.LostRequest, Fault.LostReply, Fault.LateReply, Fault.SplitReply, Fault.DuplicateReply];

    public override bool SurvivesBabble => IsSerial;

    public override TimeSpan Silence => IsRtu ? TimeSpan.FromSeconds(3.5 * 10 / 19200) : TimeSpan.Zero;

    // Short enough for some calls to run into it.
    public override TimeSpan LongestCall => TimeSpan.FromMilliseconds(500);

    private bool IsSerial => driver != "modbus-tcp";

    private bool IsWide => Leniency.Name == "register-size";

    private bool IsRtu => driver == "modbus-rtu";

    public override void Configure(PlantBuilder plant) =>
        (Without == Protection.None ? plant.AddModbus() : plant.AddDriver(new SabotagedDriver(Without))).AddLink(LinkOptions());

    public override void Arrange(SimulatedPlant plant, Action<string, int> onApplied)
    {
        foreach (var device in plant.Plant.Status.Select(status => status.Device))
        {
            var simulator = plant.Simulator<ModbusSimulator>(device);
            simulator[$"hr:0[{Registers}]"] = Expected(device, 0, Registers);
            simulator.Written += write =>
                onApplied(device, write.Values is [var high, var low] ? (high << 16) | low : write.Values[0]);
        }
    }

    public override async Task ReadAsync(SimulatedPlant plant, string device, Random random, CancellationToken cancellation)
    {
        var client = plant.Plant.Device<ModbusClient>(device);
        var (address, count) = (random.Next(Registers - 2), random.Next(1, 3));
        if (random.Next(3) > 0)
        {
            Assert.Equal(Expected(device, address, count), await ReadAsync(client, address, count, cancellation));
            return;
        }

        var read = await ReadAsync(client, Written, 2, cancellation);
        Assert.Equal(Numbers(plant.Simulator<ModbusSimulator>(device)[$"hr:{Written}[2]"]), read);
    }

    public override Task WriteAsync(SimulatedPlant plant, string device, int id, CancellationToken cancellation)
    {
        var (client, passedOn) =
            (plant.Plant.Device<ModbusClient>(device), Without == Protection.Cancellation ? default : cancellation);
        var write = !IsWide && id <= ushort.MaxValue && (id % 2 == 0 || Leniency.Name == "multiple-writes")
            ? client.WriteRegisterAsync(Written, (ushort)id, passedOn)
            : client.WriteAsync($"hr:{Written}:i32", id, passedOn);

        // What most libraries do: stop waiting, and leave the write in the queue.
        return Without == Protection.Cancellation ? write.WaitAsync(cancellation) : write;
    }

    public override void Check(SimulatedPlant plant, Sample sample) =>
        Assert.Equal(Expected(sample.Device, sample.Tag == "a" ? 3 : 20, 2), Numbers(sample.Value));

    private LinkOptions LinkOptions() => new(Link, endpoint)
    {
        Baud = IsSerial ? 19200 : null,
        Echo = HasEcho,
        InFlight = InFlight,
        Timeout = Timeout,

        // Wide registers are read by address, and such a call adds its time on the wire, here up to 9 ms, to the deadline.
        ["deadline"] = Without == Protection.Deadline ? "1h" : IsWide ? "486ms" : "495ms",
        ["late-window"] = Without == Protection.LateReplies ? "0s" : null,
        ["retry-writes"] = Without == Protection.SingleWrite ? "on" : null,
        [Leniency.Name] = Leniency.Value,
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

    private async Task<long[]> ReadAsync(ModbusClient client, int address, int count, CancellationToken cancellation) =>
        Numbers(IsWide
        ? await client.ReadAsync<object>($"hr:{address}[{count}]", cancellation)
        : await client.ReadHoldingRegistersAsync(address, count, cancellation));

    private static long[] Numbers(object? registers) =>
        [.. Assert.IsType<Array>(registers, exactMatch: false).Cast<object>().Select(Convert.ToInt64)];

    private static long[] Expected(string device, int address, int count) =>
        [.. Enumerable.Range(address, count)
            .Select(at => (1000 * long.Parse(device, System.Globalization.CultureInfo.InvariantCulture)) + at)];
}
