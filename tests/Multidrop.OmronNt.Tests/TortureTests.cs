using Xunit.Abstractions;

namespace Multidrop.OmronNt.Tests;

[Trait("Category", "Torture")]
public sealed class TortureTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(Rig.Esc, 0, "/dev/ttyUSB0")]
    [InlineData(Rig.Esc, 0, "tcp://127.0.0.1:4001")]
    [InlineData(Rig.Esc, 16, "/dev/ttyUSB0")]
    [InlineData(Rig.Esc, 16, "tcp://127.0.0.1:4001")]
    [InlineData(Rig.Way, 0, "/dev/ttyUSB0")]
    [InlineData(Rig.Way, 0, "tcp://127.0.0.1:4001")]
    public void TerminalsStayRightUnderEveryFaultThatTheirProtocolCanCatch(string driver, int stations, string endpoint)
    {
        var report = Torture.Run(new TerminalTorture(driver, stations, endpoint), seed: 1, exchanges: 4000);

        output.WriteLine(report.ToString());
        Assert.True(report.GoodReads > 20 && report.WritesDone > 20);
    }

    /// <summary>
    /// An image has no wire, so its faults are those of the card: an access fails or hangs, before or after it acts.
    /// </summary>
    [Theory]
    [InlineData(Rig.Bus)]
    [InlineData(Rig.C200H)]
    public void AFailingCardNeverDoublesACommandOrHidesOne(string driver) => VirtualTime.Run(async time =>
    {
        var (terminal, random) = (Rig.Simulator(driver, "", time), new Random(1));
        await using var plant = new SimulatedPlant(
            builder => Rig.Configure(driver)(builder.AddProcessImage("card", new FailingCard(terminal.Image!, random, time))), time);
        await plant.StartAsync();
        List<int> applied = [];
        terminal.NumeralWritten += (_, value) => applied.Add(value);
        var client = plant.Plant.Device<OmronNtClient>("nt");
        Dictionary<int, Exception?> outcomes = [];
        for (var id = 1; id <= 300; id++, await time.Delay(random.Next(400).Ms()))
        {
            using var cancellation = new CancellationTokenSource(random.Next(5) == 0 ? random.Next(600).Ms() : 100.Seconds(), time);
            outcomes[id] = await Record.ExceptionAsync(() => driver == Rig.Bus
                ? client.WriteDigitsAsync(50, id, 1, cancellation.Token)
                : client.WriteNumeralAsync(50, id, cancellation.Token));
        }

        var unknown = outcomes.Where(pair => pair.Value is MultidropException { Kind: ErrorKind.OutcomeUnknown })
            .Select(pair => pair.Key).ToHashSet();
        Assert.Equal(applied.Distinct(), applied);
        Assert.Equal(outcomes.Where(pair => pair.Value is null).Select(pair => pair.Key), applied.Except(unknown));
        Assert.InRange(unknown.Count, 10, 200);
    });

    private sealed class FailingCard(ProcessImage image, Random random, VirtualTime time) : ProcessImage
    {
        public override ValueTask ReadAsync(int offset, Memory<byte> bytes, CancellationToken cancellationToken) =>
            AccessAsync(() => image.ReadAsync(offset, bytes, cancellationToken), 0.005, cancellationToken);

        public override ValueTask WriteAsync(int offset, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken) =>
            AccessAsync(() => image.WriteAsync(offset, bytes, cancellationToken), 0.05, cancellationToken);

        private async ValueTask AccessAsync(Func<ValueTask> access, double chance, CancellationToken cancellation)
        {
            var fails = random.NextDouble() < chance;
            if (!fails || random.Next(2) == 0)
                await access();
            if (fails && random.Next(2) == 0)
                await Task.Delay(3.Seconds(), time, cancellation);
            if (fails)
                throw new IOException("The card does not answer.");
        }
    }
}
