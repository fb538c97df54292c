using Xunit.Abstractions;

namespace Multidrop.ModbusServer.Tests;

[Trait("Category", "Torture")]
public sealed class TortureTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("modbus-rtu", "/dev/ttyUSB0", "0s")]
    [InlineData("modbus-rtu", "/dev/ttyUSB0", "2s")]
    [InlineData("modbus-tcp", "tcp://127.0.0.1:502", "2s")]
    public void ClientsOfSeveralPeersStayRightUnderEveryFault(string driver, string endpoint, string maxAge)
    {
        var report = Torture.Run(new ServerTorture(driver, endpoint, maxAge), seed: 1, exchanges: 6000);

        output.WriteLine(report.ToString());
        Assert.True(report.WritesUnknown > 0);
    }

    /// <summary>
    /// Each station is passed through, and mapped too. Every read and write is a client's, who hangs up where a caller would
    /// cancel. Whether a write has left is taken from its record, so the torture holds the record to the truth as well.
    /// </summary>
    private sealed class ServerTorture(string driver, string endpoint, string maxAge) : TortureSubject
    {
        private const int Stations = 12;
        private const int Registers = 40;
        private const int Written = 100;
        private const int Mapped = 100;

        private readonly VirtualServer server = new();
        private readonly Dictionary<string, TaskCompletionSource<CommandRecord>> records = [];
        private readonly Stack<VirtualClient> spare = [];
        private int connections;

        public override IEnumerable<Fault> Faults => IsSerial
            ? base.Faults
            : [Fault.LostRequest, Fault.LostReply, Fault.LateReply, Fault.SplitReply, Fault.DuplicateReply];

        public override bool SurvivesBabble => IsSerial;

        public override TimeSpan Silence => IsSerial ? TimeSpan.FromSeconds(3.5 * 10 / 19200) : TimeSpan.Zero;

        private bool IsSerial => driver == "modbus-rtu";

        public override void Configure(PlantBuilder plant)
        {
            var settings = new Dictionary<string, string> { ["writes"] = "on", ["max-age"] = maxAge, ["request-timeout"] = "1s" };
            var stations = Enumerable.Range(1, Stations).ToList();
            foreach (var station in stations)
            {
                settings[$"units.{station}.device"] = $"{station}";
                settings[$"units.{Mapped + station}.map.hr:3[2]"] = $"{station}/a";
                settings[$"units.{Mapped + station}.map.hr:{Written}:i32"] = $"{station}/set";
            }

            plant.AddModbus().AddExtension(server, settings).AddLink(new(Link, endpoint)
            {
                Baud = IsSerial ? 19200 : null,
                InFlight = IsSerial ? 1 : 4,
                Timeout = Timeout,
                Devices =
                [
                    .. stations.Select(station => new DeviceOptions($"{station}", driver)
                    {
                        Station = station,
                        Every = 2.Seconds(),
                        Tags = [new("a", "hr:3[2]"), new("set", $"hr:{Written}:i32") { ["access"] = "write" }],
                    }),
                ],
            });
        }

        public override void Arrange(SimulatedPlant plant, Action<string, int> onApplied)
        {
            foreach (var device in plant.Plant.Status.Select(status => status.Device))
            {
                var simulator = plant.Simulator<ModbusSimulator>(device);
                simulator[$"hr:0[{Registers}]"] = Expected(device, 0, Registers);
                simulator.Written += write => onApplied(device, (write.Values[0] << 16) | write.Values[1]);
            }

            _ = FollowRecordsAsync(plant.Plant);
        }

        public override async Task ReadAsync(SimulatedPlant plant, string device, Random random, CancellationToken cancellation)
        {
            var simulator = plant.Simulator<ModbusSimulator>(device);
            var (unit, address, count) = random.Next(4) switch
            {
                0 => (Mapped + Number(device), 3, 2),
                1 => (Number(device), Written, 2),
                _ => (Number(device), random.Next(Registers - 2), random.Next(1, 3)),
            };
            var reply = await AskAsync(unit, $"03 {address:X4} {count:X4}", cancellation);
            if (reply is "closed" or "83 0A" or "83 0B" || (reply == "83 04" && unit > Mapped))
                throw reply == "closed" ? new OperationCanceledException() : new MultidropException(ErrorKind.Timeout, reply);

            var words = Assert.IsType<ushort[]>(simulator[$"hr:{address}[{count}]"]);
            Assert.Equal(
                Frames.Spell(Frames.Bytes($"03 {2 * count:X2} {string.Concat(words.Select(word => $"{word:X4}"))}")), reply);
        }

        public override async Task WriteAsync(SimulatedPlant plant, string device, int id, CancellationToken cancellation)
        {
            var recorded = (records[device] = new()).Task;
            var reply = await AskAsync(Number(device) + (Mapped * (id % 2)), $"10 {Written:X4} 0002 04 {id:X8}", cancellation);
            var error = (await recorded).Error;
            if (reply != "closed")
                Assert.Equal(error is null ? "10 00 64 00 02" : error.Kind == ErrorKind.LinkDown ? "90 0A" : "90 0B", reply);
            if (error is not null)
                throw error;
        }

        public override void Check(SimulatedPlant plant, Sample sample) =>
            Assert.Equal(Expected(sample.Device, 3, 2), sample.As<int[]>());

        private static int Number(string device) => int.Parse(device, System.Globalization.CultureInfo.InvariantCulture);

        private static int[] Expected(string device, int address, int count) =>
            [.. Enumerable.Range((1000 * Number(device)) + address, count)];

        private async Task FollowRecordsAsync(Plant plant)
        {
            await foreach (var update in plant.Updates(new()))
            {
                if (update is CommandRecord record)
                    records[record.Device].SetResult(record);
            }
        }

        private async Task<string> AskAsync(int unit, string pdu, CancellationToken cancellation)
        {
            var client = spare.TryPop(out var used) && !used.IsClosed
                ? used : server.Connect($"192.0.2.{1 + (++connections % 4)}");
            var asked = client.AskAsync(unit, pdu);
            using var hangUp = cancellation.Register(client.Leave);
            var reply = await asked;
            if (!cancellation.IsCancellationRequested)
                spare.Push(client);
            return reply;
        }
    }
}
