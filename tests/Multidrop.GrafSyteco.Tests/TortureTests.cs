using System.Globalization;
using Multidrop.Simulation;
using Multidrop.Testing;
using Xunit.Abstractions;

namespace Multidrop.GrafSyteco.Tests;

[Trait("Category", "Torture")]
public sealed class TortureTests(ITestOutputHelper output)
{
    private static readonly Fault[] WholeFrames = [Fault.LostRequest, Fault.LostReply, Fault.LateReply];

    // An XOR passes a reply that was cut short and filled up with noise once in 256 times, so those two faults take turns.
    [Theory]
    [InlineData(Rig.Serial, Fault.Noise)]
    [InlineData(Rig.Serial, Fault.TruncatedReply)]
    [InlineData("tcp://127.0.0.1:4001", Fault.Noise)]
    [InlineData("tcp://127.0.0.1:4001", Fault.TruncatedReply)]
    public void SerialTelegramsStayRightUnderEveryFault(string endpoint, Fault spared) =>
        Run(new TelegramTorture(endpoint, "", panels: 1, [.. Enum.GetValues<Fault>().Except([spared])]));

    // A CAN controller drops a damaged frame, and delivers the others whole.
    [Theory]
    [InlineData("can=selecan")]
    [InlineData("can=canopen")]
    public void CanTelegramsStayRightUnderEveryFault(string settings) =>
        Run(new TelegramTorture(Rig.Can, settings, panels: 12, [.. WholeFrames, Fault.StrayFrame]));

    [Theory]
    [InlineData(Rig.RequestResponse)]
    [InlineData(Rig.Fx)]
    public void TheGatewaySendsNothingTwice(string driver) => Run(new MasterTorture(driver));

    [Fact]
    public void ATerminalStaysRightWhenReportsAreLostOrLate() => Run(new TerminalTorture());

    private void Run(TortureSubject subject) => output.WriteLine(Torture.Run(subject, seed: 1, exchanges: 4000).ToString());

    private static LinkOptions LinkOf(string endpoint, IEnumerable<DeviceOptions> devices) => new(TortureSubject.Link, endpoint)
    {
        Timeout = TortureSubject.Timeout,
        ["deadline"] = $"{TortureSubject.Deadline.Seconds}s",
        Devices = [.. devices],
    };

    /// <summary>
    /// Every variable of every panel has a value of its own, and the written one tells a stale answer from a fresh one.
    /// </summary>
    private sealed class TelegramTorture(string endpoint, string settings, int panels, Fault[] faults) : TortureSubject
    {
        private const int Written = 100;

        public override IEnumerable<Fault> Faults => faults;

        public override bool SurvivesBabble => faults.Contains(Fault.Noise);

        public override bool AcknowledgesWrites => false;

        public override void Configure(PlantBuilder plant) =>
            plant.AddGrafSyteco().AddLink(LinkOf(endpoint, Enumerable.Range(1, panels).Select(station =>
            Rig.Device($"{station}", Rig.Telegrams,
                $"station={station}; every=1s; {settings}") with
            { Tags = [new("3", "var:3"), new("4", "var:4")] })));

        public override void Arrange(SimulatedPlant plant, Action<string, int> onApplied)
        {
            foreach (var device in plant.Plant.Status.Select(status => status.Device))
            {
                var panel = plant.Simulator<GrafSytecoSimulator>(device);
                for (var handle = 0; handle < 8; handle++)
                    panel[handle] = Expected(device, handle);
                panel.Log = $"This is the log of {device}.";
                panel.Received += telegram =>
                {
                    if (telegram[0] == 0x02)
                        onApplied(device, panel[Written]);
                };
            }
        }

        public override async Task ReadAsync(SimulatedPlant plant, string device, Random random, CancellationToken cancellation)
        {
            var (client, panel, handle) =
                (plant.Plant.Device<GrafSytecoClient>(device), plant.Simulator<GrafSytecoSimulator>(device), random.Next(12));
            if (handle < 8)
                await client.ReadVariableAsync(handle, cancellation).Gives(Expected(device, handle));
            else if (handle == 8)
                await client.ReadLogAsync(cancellationToken: cancellation).Gives(panel.Log);
            else if (await client.ReadVariableAsync(Written, cancellation) is var read)
                Assert.Equal(panel[Written], read);
        }

        public override Task WriteAsync(SimulatedPlant plant, string device, int id, CancellationToken cancellation) =>
            plant.Plant.Device<GrafSytecoClient>(device).WriteVariableAsync(Written, id, cancellation);

        public override void Check(SimulatedPlant plant, Sample sample) =>
            Assert.Equal(Expected(sample.Device, int.Parse(sample.Tag, CultureInfo.InvariantCulture)), sample.Value);

        private static int Expected(string device, int handle) =>
            (0x0B0B00 * int.Parse(device, CultureInfo.InvariantCulture)) + handle;
    }

    /// <summary>The panel holds key 5 for good, and each write is a CAN frame through its gateway.</summary>
    private sealed class MasterTorture(string driver) : TortureSubject
    {
        // The panel's own requests are what would be late, and it is the panel that would then mistake our answers.
        public override IEnumerable<Fault> Faults => base.Faults.Except([Fault.LateReply]);

        public override void Configure(PlantBuilder plant) => plant.AddGrafSyteco().AddLink(
            LinkOf(Rig.Serial, [Rig.Device("panel", driver, "every=200ms") with { Tags = [new("state", "state")] }]));

        public override void Arrange(SimulatedPlant plant, Action<string, int> onApplied)
        {
            var panel = plant.Simulator<GrafSytecoImageSimulator>("panel");
            panel.PressKey(5);
            panel.CanFrameSent += frame => onApplied("panel", BitConverter.ToInt32(frame.Data.Span));
        }

        public override async Task ReadAsync(SimulatedPlant plant, string device, Random random, CancellationToken cancellation) =>
            await plant.Plant.Device<GrafSytecoImageClient>(device).ReadKeysAsync(cancellation).Gives([5]);

        public override Task WriteAsync(SimulatedPlant plant, string device, int id, CancellationToken cancellation) =>
            plant.Plant.Device<GrafSytecoImageClient>(device).SendCanFrameAsync(9, BitConverter.GetBytes(id), cancellation);

        public override void Check(SimulatedPlant plant, Sample sample) => Assert.Equal((ushort)PanelState.Idle, sample.Value);
    }

    /// <summary>Each write moves the cursor, so a stale report shows.</summary>
    private sealed class TerminalTorture : TortureSubject
    {
        public override IEnumerable<Fault> Faults => [.. WholeFrames, Fault.SplitReply];

        public override bool SurvivesBabble => false;

        public override bool AcknowledgesWrites => false;

        public override void Configure(PlantBuilder plant) =>
            plant.AddGrafSyteco().AddLink(LinkOf(Rig.Serial, [new("panel", Rig.Vt100) { Tags = [new("status", "status")] }]));

        public override void Arrange(SimulatedPlant plant, Action<string, int> onApplied) =>
            plant.Simulator<GrafSytecoTerminalSimulator>("panel").IsFaulty = true;

        public override async Task ReadAsync(SimulatedPlant plant, string device, Random random, CancellationToken cancellation)
        {
            var read = await plant.Plant.Device<GrafSytecoTerminalClient>(device).ReadCursorAsync(cancellation);
            Assert.Equal(plant.Simulator<GrafSytecoTerminalSimulator>(device).Cursor, read);
        }

        public override Task WriteAsync(SimulatedPlant plant, string device, int id, CancellationToken cancellation) =>
            plant.Plant.Device<GrafSytecoTerminalClient>(device).MoveCursorAsync(1 + (id % 8), 1 + (id % 37), cancellation);

        public override void Check(SimulatedPlant plant, Sample sample) => Assert.Equal(false, sample.Value);
    }
}
