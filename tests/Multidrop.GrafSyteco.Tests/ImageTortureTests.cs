using System.Globalization;
using Multidrop.Simulation;
using Multidrop.Testing;
using Xunit.Abstractions;

namespace Multidrop.GrafSyteco.Tests;

/// <summary>
/// The torture of the S5 and the DIGSYplus, which have no line to put faults on. MULTIDROP_TORTURE_EXCHANGES sets the number of
/// accesses, and MULTIDROP_TORTURE_SEED replays a run.
/// </summary>
[Trait("Category", "Torture")]
public sealed class ImageTortureTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(Rig.S5, "")]
    [InlineData(Rig.Digsy, "swap-bytes=on; retry-writes=on")]
    public void NoValueIsWrongAndNoCommandDoubledWhenAccessesFail(string driver, string settings) => VirtualTime.Run(
        async time =>
        {
            var random = new Random(Setting("MULTIDROP_TORTURE_SEED", 1));
            var image = new FaultyImage(time, random);
            var device = Rig.Device("panel", driver, $"every=300ms; timeout=100ms; deadline=5s; gateway-timeout=1s; {settings}");
            void Configure(PlantBuilder plant) => plant.AddGrafSyteco().AddProcessImage("plc", image).AddLink(
                new("line", "image:plc") { Devices = [device with { Tags = [new("2", "set:2:i32"), new("4", "set:4:i32")] }] });
            await using var plant = new SimulatedPlant(Configure, time);
            var run = new Run(plant.Plant, Rig.SimulatorOf<GrafSytecoImageSimulator>(Configure, time), image, time, random);
            await run.ArrangeAsync();
            await plant.StartAsync();

            output.WriteLine(await run.TortureAsync(Setting("MULTIDROP_TORTURE_EXCHANGES", 2500)));
        },
        TimeSpan.FromDays(365));

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

    private sealed class Run(Plant plant, GrafSytecoImageSimulator panel, FaultyImage image, VirtualTime time, Random random)
    {
        private readonly GrafSytecoImageClient client = plant.Device<GrafSytecoImageClient>("panel");
        private readonly List<int> carriedOut = [];

        /// <summary>What each command's caller was told: done, not done, or null for unknown.</summary>
        private readonly Dictionary<int, bool?> commands = [];

        /// <summary>The values that the written variable and LED may have, given what their callers were told.</summary>
        private readonly Dictionary<string, HashSet<int>> possible = new() { ["var:0:i32"] = [0], ["led:9"] = [0] };

        private int framesReceived;
        private int goodReads;
        private bool isOver;

        public async Task ArrangeAsync()
        {
            for (var handle = 0; handle < 16; handle += 2)
                panel[$"set:{handle}:i32"] = SetPoint(handle);
            panel.PressKey(5);
            panel.CanFrameSent += frame => carriedOut.Add(BitConverter.ToInt32(frame.Data.Span));
            await panel.Image!.ReadAsync(0, image.Bytes, default);
        }

        public async Task<string> TortureAsync(int accesses)
        {
            var (samples, events) = (plant.Subscribe("*").Gather(), plant.Events("panel").Gather());
            var cycles = CycleAsync(events);
            image.FaultChance = 0.04;
            for (var id = 1; image.Accesses < accesses; id++)
            {
                await CallAsync(id);
                var isOnline = plant.Status[0].State == DeviceState.Online;
                await time.Delay(random.Next(2) * random.Next(isOnline ? 60 : 2000).Ms());
            }

            image.FaultChance = 0;
            await time.Delay(35.Seconds());
            await client.ReadKeysAsync().Gives([5]);
            isOver = true;
            await cycles;

            Assert.Equal(carriedOut.Distinct().Order(), carriedOut);
            Assert.All(commands.Where(one => one.Value is not null), one => Assert.Equal(one.Value, carriedOut.Contains(one.Key)));
            Assert.All(samples.Where(sample => sample.Error is null), sample =>
                Assert.Equal(SetPoint(int.Parse(sample.Tag, CultureInfo.InvariantCulture)), sample.Value));
            Assert.Equal(
                Enumerable.Range(1, framesReceived),
                from one in events where one.Name == "can-frame" select BitConverter.ToInt32(Hex.Parse($"{one.Fields["data"]}")));
            Assert.Equal(
                "status page=0 message=0 state=idle | key-pressed key=5 name=f5",
                events.Where(one => one.Name != "can-frame").Text());
            Assert.Equal(0, image.Overlaps);

            int Told(bool? outcome) => commands.Count(one => one.Value == outcome);
            var report = $"{image.Accesses} accesses, {image.Faults} faults, {goodReads} good reads, {framesReceived} frames in; " +
                $"commands: {Told(true)} done, {Told(false)} not done, {Told(null)} unknown.";
            Assert.True(((int[])[goodReads, framesReceived, Told(true), Told(false), Told(null)]).Min() >= 10, report);
            return report;
        }

        private static int SetPoint(int handle) => 0x01020304 * (handle + 1);

        /// <summary>The panel visits the memory at its own pace, and now and then stays away beyond gateway-timeout.</summary>
        private async Task CycleAsync(List<DeviceEvent> events)
        {
            while (!isOver)
            {
                // The panel itself would lose frames beyond twenty.
                if (image.FaultChance > 0 && random.Next(8) == 0 && framesReceived - events.Count < 10)
                    panel.ReceiveCanFrame(9, BitConverter.GetBytes(++framesReceived));
                await panel.Image!.WriteAsync(0, image.Bytes, default);
                await panel.Image.ReadAsync(0, image.Bytes, default);
                await time.Delay(random.Next(random.Next(100) == 0 ? 3000 : 150).Ms());
            }
        }

        private async Task CallAsync(int id)
        {
            using var cancellation = new CancellationTokenSource(random.Next(8) == 0 ? random.Next(100).Ms() : 60.Seconds(), time);
            var (token, handle) = (cancellation.Token, 2 * random.Next(8));
            var (address, value) = random.Next(2) == 0 ? ("var:0:i32", id) : ("led:9", random.Next(2));
            switch (random.Next(5))
            {
                case 0:
                    await CheckAsync(client.ReadAsync<int>($"set:{handle}:i32", token), [SetPoint(handle)]);
                    break;
                case 1:
                    await CheckAsync(client.ReadAsync<int>(address, token), possible[address]);
                    break;
                case 2:
                    var outcome = await OutcomeAsync(client.WriteAsync(address, value, token));
                    if (outcome != false)
                        possible[address] = outcome == true ? [value] : [value, .. possible[address]];
                    break;
                default:
                    commands[id] = await OutcomeAsync(client.SendCanFrameAsync(9, BitConverter.GetBytes(id), token));
                    break;
            }
        }

        private async Task CheckAsync(Task<int> read, HashSet<int> allowed)
        {
            if (await OutcomeAsync(read) != true)
                return;
            Assert.Contains(await read, allowed);
            goodReads++;
        }

        private async Task<bool?> OutcomeAsync(Task call)
        {
            var error = await Record.ExceptionAsync(() => call.WaitAsync(TortureSubject.Deadline + 1.Ms(), time));
            Assert.True(
                error is null or OperationCanceledException or MultidropException { Kind: not ErrorKind.Invalid }, $"{error}");
            return error is MultidropException { Kind: ErrorKind.OutcomeUnknown } ? null : error is null;
        }
    }
}
