using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

[Trait("Category", "Torture")]
public sealed class TortureTests
{
    private const int Exchanges = 4000;

    // An XOR passes a reply that was cut short and filled up with noise once in 256 times, so those two faults take turns.
    [Theory]
    [InlineData(Fault.Noise)]
    [InlineData(Fault.TruncatedReply)]
    public void TheSerialPortGivesNoWrongValueAndNoSecondWrite(Fault spared) =>
        Assert.True(Torture.Run(new CamTorture("rs232", [.. Enum.GetValues<Fault>().Except([spared])]), seed: 1, Exchanges)
            .WritesUnknown > 0);

    // TCP loses no single bytes, and the gateway's record has no checksum of its own.
    [Theory]
    [InlineData(16)]
    [InlineData(2)]
    public void ControllersBehindTheGatewayGiveNoWrongValueAndNoSecondWrite(int controllers)
    {
        Fault[] faults = [Fault.LostRequest, Fault.LostReply, Fault.LateReply, Fault.SplitReply, Fault.StrayFrame];
        Assert.True(Torture.Run(new CamTorture("ethernet", faults, controllers), seed: 2, Exchanges).WritesUnknown > 0);
    }

    /// <summary>Every output has a cam of its own, and all of them come in replies of the same shape.</summary>
    private sealed class CamTorture(string carrier, Fault[] faults, int controllers = 1) : TortureSubject
    {
        public override IEnumerable<Fault> Faults => faults;

        public override bool SurvivesBabble => faults.Contains(Fault.Noise);

        public override void Configure(PlantBuilder plant)
        {
            var link = Rig.Link(
                $"{carrier} multi-turn=on timeout=100ms deadline={Deadline.Seconds}s every=2s",
                [.. Enumerable.Range(0, controllers)]);
            plant.AddDeutschmann().AddLink(link with
            {
                Devices = [.. link.Devices.Select(device =>
                    device with { Tags = [new("position", "position"), new("number", "serial-number")] })],
            });
        }

        public override void Arrange(SimulatedPlant plant, Action<string, int> onApplied)
        {
            foreach (var device in plant.Plant.Status.Select(status => status.Device))
            {
                var controller = ControllerOf(plant, device);
                (controller.TurnsPerMinute, controller.Position) = (0, 70_000 + controller.Station);
                controller["serial-number"] = controller.Station;
                for (var output = 1; output <= 8; output++)
                    controller.AddCam(1, CamOf(controller, output));
            }

            var random = new Random(3);
            plant.Simulator<DeutschmannSimulator>("cam0").Executed += command =>
            {
                ControllerOf(plant, $"cam{command.Station}").BusyReplies = random.Next(20) == 0 ? 1 : 0;
                if ((Code)command.Code == Code.SetCamMove)
                    onApplied($"cam{command.Station}", Bytes.SplitAt(command.Parameters, 2, 4, isMultiTurn: true));
                if ((Code)command.Code == Code.SetParameter)
                    onApplied($"cam{command.Station}", (int)Bytes.Number(command.Parameters.AsSpan(2, 4)));
            };
        }

        public override async Task ReadAsync(SimulatedPlant plant, string device, Random random, CancellationToken cancellation)
        {
            var (client, controller, output) = (plant.Plant.Device<DeutschmannClient>(device), ControllerOf(plant, device),
                random.Next(1, 13));
            if (output <= 8)
            {
                Assert.Equal(CamOf(controller, output),
                    await client.ReadNextCamAsync(1, output, cancellationToken: cancellation));
                return;
            }

            var brake = await client.ReadAsync<uint>("brake", cancellation);
            Assert.Equal(controller["brake"], brake);
        }

        public override Task WriteAsync(SimulatedPlant plant, string device, int id, CancellationToken cancellation) =>
            id % 2 == 0
                ? plant.Plant.Device<DeutschmannClient>(device).MoveCamsAsync(0, 1, id, cancellationToken: cancellation)
                : plant.Plant.Device<DeutschmannClient>(device).WriteAsync("brake", id, cancellation);

        public override void Check(SimulatedPlant plant, Sample sample)
        {
            var station = ControllerOf(plant, sample.Device).Station;
            Assert.Equal(sample.Tag == "position" ? 70_000 + station : (object)(uint)station, sample.Value);
        }

        private static Cam CamOf(SimulatedController controller, int output) =>
            new(output, (1000 * controller.Station) + output, 0x0B0B0D + output) { Number = output };

        private static SimulatedController ControllerOf(SimulatedPlant plant, string device) =>
            plant.Simulator<DeutschmannSimulator>(device)
                .ControllerAt(plant.Plant.Status.Count == 1 ? 0 : Drivers.Values.ToInteger(device[3..], 0, 15));
    }
}
