using Multidrop.Drivers;

namespace Multidrop.Tests.Devices;

public sealed class ProcessImageTests
{
    private static LinkOptions Image(string name) => new("bus", "image:" + name) { Retries = 0, Devices = [new("a", "beeper")] };

    [Fact]
    public void AnImageCanLieInAnotherDevicesWords() => On([RtuLine(1), Image("1/hr:100")], async rig =>
    {
        var read = "";
        await rig.Plant.Device<BeeperClient>("a").RunAsync(async (_, session) =>
        {
            await session.WriteImageAsync(1, Hex.Parse("AA BB CC DD"), Effect.RepeatableWrite);
            read = Values.Hex((await session.ReadImageAsync(3, 3)).Span);
        });

        Assert.Equal("CC DD 4E", read);
        Assert.Equal(new ushort[] { 0x04AA, 0xBBCC, 0xDD4E }, rig.Device(1)["hr:100[3]"]);
    });

    [Fact]
    public void ACardThatHangsIsCancelledAndAWriteToItIsUnknown()
    {
        var card = new HangingCard();
        PlantTesting.Simulate(
            plant => plant.AddDriver(new BeeperDriver()).AddProcessImage("card", card).AddLink(Image("card")),
            async (simulated, time) =>
            {
                var failure = await simulated.Plant.Device<BeeperClient>("a")
                    .RunAsync((_, session) => session.WriteImageAsync(0, new byte[2], Effect.RepeatableWrite))
                    .FailsAs(ErrorKind.OutcomeUnknown);
                await time.Delay(1.Ms());

                Assert.True(card.Cancellation.IsCancellationRequested);
                Assert.EndsWith(
                    "a write of 2 bytes at offset 0 of the process image: 00 00.", failure.Message, StringComparison.Ordinal);
                Assert.Equal(new byte[2], failure.Sent);
            });
    }

    [Fact]
    public void AnImageThatNobodyHasAddedIsRefused() => Assert.Contains(
        "AddProcessImage",
        PlantTesting.Problems(plant => plant.AddDriver(new BeeperDriver()).AddLink(Image("card"))),
        StringComparison.Ordinal);

    [Fact]
    public void ADeviceThatRepeatsWritesCannotCarryAnImage() => Assert.Contains(
        "'1' has retry-writes = on",
        PlantTesting.Problems(plant => plant.AddModbus().AddDriver(new BeeperDriver())
            .AddLink(RtuLine(1).With("retry-writes", "on")).AddLink(Image("1/hr:100"))),
        StringComparison.Ordinal);

    [Fact]
    public void ACardThatIgnoresItsTokenIsNotCalledAgainUntilItHasReturned()
    {
        var card = new DeafCard();
        PlantTesting.Simulate(
            plant => plant.AddDriver(new BeeperDriver()).AddProcessImage("card", card).AddLink(Image("card")),
            async (simulated, time) =>
            {
                Task WriteAsync() => simulated.Plant.Device<BeeperClient>("a")
                    .RunAsync((_, session) => session.WriteImageAsync(0, new byte[2], Effect.UnrepeatableWrite));

                await WriteAsync().FailsAs(ErrorKind.OutcomeUnknown);
                await time.Delay(120.Seconds());
                await WriteAsync().FailsAs(ErrorKind.LinkDown);
                Assert.Equal(1, card.Writes);

                // From a timer, because what the test's own code completes goes on in the thread pool, and races the clock.
                time.CreateTimer(_ => card.Return.SetResult(), null, TimeSpan.Zero, Timeout.InfiniteTimeSpan);
                await time.Delay(120.Seconds());
                await WriteAsync();
                Assert.Equal(2, card.Writes);
            });
    }

    private sealed class DeafCard : ProcessImage
    {
        public TaskCompletionSource Return { get; } = new();

        public int Writes { get; private set; }

        public override ValueTask ReadAsync(int offset, Memory<byte> bytes, CancellationToken cancellationToken) => default;

        public override ValueTask WriteAsync(int offset, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken)
        {
            Writes++;
            cancellationToken.Register(() => throw new IOException("It cannot be cancelled."));
            return new(Return.Task);
        }
    }

    private sealed class HangingCard : ProcessImage
    {
        public CancellationToken Cancellation { get; private set; }

        public override ValueTask ReadAsync(int offset, Memory<byte> bytes, CancellationToken cancellationToken) =>
            throw new IOException("No card.");

        public override ValueTask WriteAsync(int offset, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken)
        {
            var never = new TaskCompletionSource();
            (Cancellation = cancellationToken).Register(() => never.SetCanceled(cancellationToken));
            return new(never.Task);
        }
    }
}
