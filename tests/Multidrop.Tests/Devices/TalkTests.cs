using Multidrop.Drivers;

namespace Multidrop.Tests.Devices;

/// <summary>The kinds of talk beyond request and reply.</summary>
public sealed class TalkTests
{
    private static readonly LinkOptions One = RtuLine(new DeviceOptions("a", "beeper"));
    private static readonly LinkOptions Two = RtuLine(
        new DeviceOptions("a", "beeper") { Station = 1 }, new DeviceOptions("b", "beeper") { Station = 2 });
    private static readonly Message Closing = new(BeeperDriver.Frame("end"), Effect.Read);

    [Fact]
    public void AReportBetweenARequestAndItsReplyIsAnEventInOrder() => On(One, async rig =>
    {
        var events = rig.Plant.Events("a").Gather();
        Device(rig).Reactions["Qa1"] = "K01;K02;Aa1;K03;";

        await Client(rig).SendAsync("Qa1");
        await rig.Time.Delay(10.Ms());

        Assert.Equal(["01", "02", "03"], events.Select(happening => happening.Fields["key"]));
    });

    [Fact]
    public void TheDevicesQuestionIsAnsweredWhileAReplyIsAwaited() => On(One with { Retries = 0 }, async rig =>
    {
        (Device(rig).Reactions["Qa1"], Device(rig).Reactions["!42"]) = ("?42;", "Aa1;");

        await Client(rig).SendAsync("Qa1");

        Assert.Equal(["Qa1", "!42"], Device(rig).Heard);
    });

    [Fact]
    public void AHoldKeepsOthersOffTheLineAndEndsWithItsClosingFrame() => On(Two, async rig =>
    {
        var held = Client(rig).RunAsync(async (_, session) =>
        {
            session.Hold(1.Seconds(), Closing);
            await session.ExchangeAsync(new Question("Qa1"));
            await session.DelayAsync(200.Ms());
            await session.ExchangeAsync(new Question("Qa2"));
        });
        await rig.Time.Delay(50.Ms());

        await Task.WhenAll(held, Client(rig, "b").SendAsync("Qb1"));

        Assert.Equal(["Qa1", "Qa2", "end", "Qb1"], Device(rig).Heard);
    });

    [Fact]
    public void WithoutAHoldAHandshakeLeavesTheLineFreeBetweenItsFrames() => On(Two, async rig =>
    {
        var slow = Client(rig).RunAsync(async (_, session) =>
        {
            await session.ExchangeAsync(new Question("Qa1"));
            await session.DelayAsync(200.Ms());
            await session.ExchangeAsync(new Question("Qa2"));
        });
        await rig.Time.Delay(50.Ms());

        await Task.WhenAll(slow, Client(rig, "b").SendAsync("Qb1"));

        Assert.Equal(["Qa1", "Qb1", "Qa2"], Device(rig).Heard);
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AHoldIsClosedWhenItIsCancelledOrOverstays(bool isCancelled) => On(Two, async rig =>
    {
        using var cancellation = new CancellationTokenSource(isCancelled ? 100.Ms() : 60.Seconds(), rig.Time);
        var held = Client(rig).RunAsync(
            async (_, session) =>
            {
                session.Hold(300.Ms(), Closing);
                await session.ExchangeAsync(new Question("Qa1"));
                await session.DelayAsync(1.Seconds());
                await session.ExchangeAsync(new Question("Qa2"));
            },
            cancellation.Token);
        await rig.Time.Delay(50.Ms());

        Assert.InRange(
            await rig.TimeOf(() => Client(rig, "b").SendAsync("Qb1")),
            isCancelled ? 50.Ms() : 250.Ms(),
            isCancelled ? 70.Ms() : 270.Ms());

        Assert.IsAssignableFrom(
            isCancelled ? typeof(OperationCanceledException) : typeof(MultidropException),
            await Record.ExceptionAsync(() => held));
        Assert.Equal(["Qa1", "end", "Qb1"], Device(rig).Heard);
    });

    [Fact]
    public void AReportThatBeganBeforeAHandOverStaysWithItsStation() => On(Two, async rig =>
    {
        var events = rig.Plant.Events("*").Gather();
        (Device(rig).Reactions["Qa1"], Device(rig).Reactions["Qb1"]) = ("Aa1;K0", "1;K02;Ab1;");

        await Client(rig).SendAsync("Qa1");
        await Client(rig, "b").SendAsync("Qb1");

        Assert.Equal(
            [("a", "01"), ("b", "02")], events.Select(happening => (happening.Device, (string?)happening.Fields["key"])));
    });

    [Fact]
    public void ASequenceWaitsForReportsAndItsProgressKeepsItAlive() => On(One.With("deadline", "1s"), async rig =>
    {
        var progress = new Steps();
        var call = Client(rig).RunAsync(
            new(async (device, session) =>
            {
                for (var block = 1; block <= 5; block++)
                {
                    Assert.True(await session.WaitUntilAsync(() => device.Reports.Count == block, 10.Seconds()));
                    session.ReportProgress(block, 5);
                }
            }),
            progress);
        for (var block = 1; block <= 5; block++)
        {
            await rig.Time.Delay(800.Ms());
            Device(rig).Say("K01;");
        }

        await call;
        Assert.Equal([1, 2, 3, 4, 5], progress.Select(step => step.Done));
    });

    [Fact]
    public void CleanupIsSentAfterTheCallerHasGivenUp() => On(One, async rig =>
    {
        using var cancellation = new CancellationTokenSource(100.Ms(), rig.Time);

        await Client(rig).RunAsync(
            async (_, session) =>
            {
                try
                {
                    await session.ExchangeAsync(new Question("Qw1", Effect.UnrepeatableWrite));
                    await session.DelayAsync(1.Seconds());
                    await session.ExchangeAsync(new Question("Qw2", Effect.UnrepeatableWrite));
                }
                finally
                {
                    session.BeginCleanup();
                    await session.ExchangeAsync(new Question("Qcl"));
                }
            },
            cancellation.Token).FailsAs(ErrorKind.OutcomeUnknown);
        await Client(rig).SendAsync("Qa1");

        Assert.Equal(["Qw1", "Qcl", "Qa1"], Device(rig).Heard);
    });

    [Fact]
    public void ADeviceThatIsMasterGoesOfflineInSilenceAndStillTakesLocalWork() => On(One.With("is-master", "on"), async rig =>
    {
        await rig.Time.Delay(3.Seconds());
        await Client(rig).SendAsync("Qa1").FailsAs(ErrorKind.Offline);
        await Client(rig).RunAsync(new((_, _) => default, IsLocal: true), null);

        Device(rig).Say("?01;");
        await rig.Time.Delay(20.Ms());

        Assert.Equal(DeviceState.Online, rig.Plant.Status[0].State);
        Assert.Equal(["!01"], Device(rig).Heard);
    });

    [Fact]
    public void AFailedOpeningHandshakeFailsTheWaitingCallUnsent() => On(
        One.With("greets", "on") with { Retries = 0 },
        async rig =>
        {
            await Client(rig).SendAsync("Qw1", Effect.UnrepeatableWrite).FailsAs(ErrorKind.Timeout);

            Assert.Equal(["Qhi"], Device(rig).Heard);
        },
        rig => Device(rig).Reactions["Qhi"] = "");

    [Fact]
    public void ADriversOwnBugFailsOneCallAndIsLogged() => On(One, async rig =>
    {
        rig.Logs.ExpectsErrors = true;
        await Client(rig).RunAsync((_, _) => throw new FormatException("A driver's bug.")).FailsAs(ErrorKind.BadFrame);
        await Client(rig).RunAsync(async (_, _) => await new TaskCompletionSource().Task).FailsAs(ErrorKind.BadFrame);
        Device(rig).Say("Kxx;");

        await Client(rig).SendAsync("Qa1");

        Assert.Equal(3, rig.Logs.Containing("The driver of device a failed").Count);
    });

    [Fact]
    public void ADestructiveOperationNeedsPermission() => On(
        Two with { Devices = [Two.Devices[0], Two.Devices[1] with { AllowDestructive = true }] },
        async rig =>
        {
            var error = await rig.Plant.CallAsync("a", "erase", "page=1").FailsAs(ErrorKind.Invalid);

            Assert.Contains("allow-destructive = on", error.Message, StringComparison.Ordinal);
            Assert.Equal(
                "16 True Friday 1+2",
                await rig.Plant.CallAsync("b", "erase", "page=0x10", "quietly=on", "day=friday", "spare=1, 2"));
            Assert.Equal(["Qer"], Device(rig).Heard);
        });

    [Theory]
    [InlineData("erasee", "page=1", "Did you mean 'erase'?")]
    [InlineData("erase", "pag=1", "Did you mean 'page'?")]
    [InlineData("erase", "quietly=on", "needs page=NUMBER")]
    [InlineData("erase", "page=256", "'256' is not a whole number from 0 to 255")]
    public void AMistypedCallIsExplained(string operation, string argument, string explanation) => On(One, async rig =>
        Assert.Contains(
            explanation,
            (await Assert.ThrowsAsync<MultidropException>(() => rig.Plant.CallAsync("a", operation, argument))).Message,
            StringComparison.Ordinal));

    private static BeeperClient Client(Rig rig, string name = "a") => rig.Plant.Device<BeeperClient>(name);

    private static BeeperSimulator Device(Rig rig) => rig.Simulated.Simulator<BeeperSimulator>("a");

    private sealed class Steps : List<Progress>, IProgress<Progress>
    {
        public void Report(Progress value) => Add(value);
    }
}
