using System.Globalization;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

/// <summary>A line's faults do not reach a process image, so the fieldbus records have a torture test of their own.</summary>
[Trait("Category", "Torture")]
public sealed class ImageTortureTests
{
    [Theory]
    [InlineData("interbus", 1)]
    [InlineData("profibus-direct", 1)]
    [InlineData("profibus-direct logic-bytes=1 cyclic-jobs=on", 1)]
    [InlineData("lon", 3)]
    [InlineData("profibus-gateway process-data=on", 1)]
    [InlineData("arcnet", 2)]
    [InlineData("devicenet process-data=on", 3)]
    public void LostFailedAndLateAccessesGiveNoWrongValueAndNoSecondWrite(string bus, int controllers) => CardRig.Run(
        bus + " multi-turn=on max-backoff=500ms",
        rig => new Round(rig, bus, controllers).RunAsync(),
        controllers,
        new TagOptions("number", "serial-number"));

    private static int Setting(string name, int fallback) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : fallback;

    /// <summary>Each shaft gains one increment a millisecond, so a position tells whose it is and how old.</summary>
    private sealed class Round(CardRig rig, string bus, int controllers)
    {
        /// <summary>What stands in the image may be as old as the timeout, the bus's lag and a late access together.</summary>
        private const int OldestStanding = 1500;

        private readonly Random random = new(Setting("MULTIDROP_TORTURE_SEED", 5));
        private readonly int length = Setting("MULTIDROP_TORTURE_EXCHANGES", 5000);
        private readonly List<(int Station, int Id)> applied = [];
        private readonly List<(int Station, int Id)> done = [];
        private readonly List<(int Station, int Id)> notDone = [];
        private int accesses;
        private int goodReads;
        private int unknown;

        private IEnumerable<int> Stations => Enumerable.Range(0, controllers);

        public async Task RunAsync()
        {
            foreach (var station in Stations)
                Equip(rig.Simulator.ControllerAt(station));
            rig.Simulator.Executed += OnExecuted;
            rig.Card.Random = random;
            rig.Card.Faults = _ => ++accesses < length && random.Next(50) == 0 ? (CardFault)random.Next(1, 6) : CardFault.None;
            var samples = rig.Plant.Subscribe("*").Gather();
            await Task.WhenAll([.. Stations.Select(CallAsync), DisturbAsync()]);

            // When the faults end, every controller must come back by itself.
            await rig.Time.Delay(10.Seconds());
            foreach (var station in Stations)
                await ReadCamAsync(station, default);
            Assert.All(
                samples.Where(sample => sample.Error is null), sample => Assert.Equal(sample.Device, $"cam{sample.Value}"));
            Assert.Distinct(applied);
            Assert.Empty(done.Except(applied));
            Assert.Empty(notDone.Intersect(applied));
            Assert.True(goodReads > 25 && done.Count > 10 && unknown > 2, $"Too few: {(goodReads, done.Count, unknown)}");
        }

        private static Cam CamOf(int station, int output) => new(output, (100 * station) + output, 5000) { Number = output };

        private static void Equip(SimulatedController controller)
        {
            (controller["serial-number"], controller.Position) = (controller.Station, 10_000 * (controller.Station + 1));
            controller.TurnsPerMinute = 60_000 / 4096.0;
            for (var output = 1; output <= 8; output++)
                controller.AddCam(1, CamOf(controller.Station, output));
        }

        private DeutschmannClient Client(int station) => rig.Plant.Device<DeutschmannClient>($"cam{station}");

        private void OnExecuted(ControllerCommand command)
        {
            if ((Code)command.Code == Code.SetCamMove)
                applied.Add((command.Station, Bytes.SplitAt(command.Parameters, 2, 4, isMultiTurn: true)));
            if ((Code)command.Code == Code.SetParameter)
                applied.Add((command.Station, (int)Bytes.Number(command.Parameters.AsSpan(2, 4))));
            var isRough = accesses < length;
            rig.Simulator.ReplyDelay = (isRough && random.Next(40) == 0 ? random.Next(100, 500) : random.Next(12)).Ms();
            rig.Simulator.ControllerAt(command.Station).BusyReplies = isRough && random.Next(20) == 0 ? random.Next(1, 3) : 0;
        }

        private async Task CallAsync(int station)
        {
            for (var id = 1; accesses < length; id++, await rig.Time.Delay(random.Next(3) * random.Next(20).Ms()))
            {
                var patience = random.Next(8) == 0 ? random.Next(100).Ms() : 99.Seconds();
                using var giveUp = new CancellationTokenSource(patience, rig.Time);
                var (choice, token) = (random.Next(8), giveUp.Token);
                var call = choice switch
                {
                    0 => Client(station).MoveCamsAsync(0, 1, id, cancellationToken: token),
                    1 or 2 => Client(station).WriteAsync("brake", id, token),
                    3 or 4 => ReadPositionAsync(station, "position", bus.Contains("cyclic") ? OldestStanding : 0, token),
                    5 when bus != "profibus-direct" => ReadPositionAsync(station, "process:position", OldestStanding, token),
                    _ => ReadCamAsync(station, token),
                };
                try
                {
                    await call.WaitAsync(31.Seconds(), rig.Time);
                    done.AddRange(choice <= 2 ? [(station, id)] : []);
                    goodReads += choice > 2 ? 1 : 0;
                }
                catch (MultidropException failure) when (failure.Kind == ErrorKind.OutcomeUnknown && choice <= 2)
                {
                    unknown++;
                }
                catch (Exception failure) when (failure is OperationCanceledException or MultidropException
                {
                    Kind: ErrorKind.Timeout or ErrorKind.LinkDown or ErrorKind.Offline or ErrorKind.Refused,
                })
                {
                    notDone.Add((station, id));
                }
            }
        }

        private async Task ReadCamAsync(int station, CancellationToken token)
        {
            var output = random.Next(1, 9);
            Assert.Equal(CamOf(station, output), await Client(station).ReadNextCamAsync(1, output, cancellationToken: token));
        }

        private async Task ReadPositionAsync(int station, string address, int oldest, CancellationToken token)
        {
            var controller = rig.Simulator.ControllerAt(station);
            var began = rig.Time.Elapsed;
            var position = await Client(station).ReadAsync<int>(address, token);

            // Some records hold only the low 15 bits.
            var age = (controller.Position - position) & 0x7FFF;
            Assert.InRange(age, 0, (rig.Time.Elapsed - began).TotalMilliseconds + oldest + 1);
        }

        private async Task DisturbAsync()
        {
            while (accesses < length)
            {
                await rig.Time.Delay(random.Next(1000, 3000).Ms());
                var (choice, controller) = (random.Next(5), rig.Simulator.ControllerAt(random.Next(controllers)));
                rig.Simulator.IsFieldbusRunning = choice != 0;
                rig.Card.IsBlank = choice == 1;
                rig.Card.Lag = choice is 2 or 3 ? random.Next(300).Ms() : default;
                controller.IsOnBus = choice != 4 || bus.Contains("direct");
                await rig.Time.Delay(random.Next(random.Next(2) == 0 ? 100 : 3000).Ms());
                (rig.Simulator.IsFieldbusRunning, controller.IsOnBus) = (true, true);
                (rig.Card.IsBlank, rig.Card.Lag) = (false, default);

                // Only a command that succeeds draws a new delay, and none does while a gateway's error is always told too late.
                rig.Simulator.ReplyDelay = default;
            }
        }
    }
}
