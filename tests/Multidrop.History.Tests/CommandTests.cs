using Multidrop.Drivers;
using Multidrop.Testing;

namespace Multidrop.History.Tests;

public sealed class CommandTests
{
    private static readonly WriteTagCommand Write = new(Rig.Anna, "oven/setpoint", 180) { Id = "a" };

    [Fact]
    public void ACommandIsOnDiskBeforeItIsSentAndEndsAsOneEntry() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        List<JournalEntry> whenSent = [];
        rig.Line.FrameSent += frame =>
        {
            if (frame.FromHost && frame.Bytes.Span[1] != 3)
            {
                whenSent.AddRange(HistoryFile.Open(rig.FilePath, rig.Time)
                    .ReadJournalAsync(new() { Kinds = [JournalKind.Command] }).ToBlockingEnumerable());
            }

        };

        await rig.Plant.ExecuteAsync(Write);

        Assert.Equal("outcome-unknown", Assert.Single(whenSent).Fields["outcome"]);
        var entry = Assert.Single(await rig.JournalAsync(JournalKind.Command));
        Assert.Equal("anna (via http): write setpoint=180: done", entry.Text);
        Assert.Equal(
            ["oven", "write", "setpoint", 180L, "anna", "http", "operate", "a", "done"], entry.Fields.Values.SkipLast(1));
    });

    [Fact]
    public void TheProgramsCommandsAndRefusalsAreOnRecordToo() => Rig.Run(async rig =>
    {
        await rig.StartAsync();

        await rig.Plant.WriteAsync("oven/mode", "baking");
        await rig.Plant.ExecuteAsync(Write with { Tag = "oven/mode" }).FailsAs(ErrorKind.Denied);
        await rig.Plant.ExecuteAsync(new OperationCommand(
            CommandCaller.Program, "oven", "unlock", new Dictionary<string, string> { ["password"] = "hunter2" }))
                .FailsAs(ErrorKind.Invalid);

        var entries = await rig.JournalAsync(JournalKind.Command);
        Assert.Equal(["done", "denied", "invalid"], entries.Select(entry => entry.Fields["outcome"]));
        Assert.Contains("call unlock password=(hidden)", entries[2].Text, StringComparison.Ordinal);
    });

    [Fact]
    public void AValueThatIsNoValueIsRefusedAndOnRecord() => Rig.Run(async rig =>
    {
        await rig.StartAsync();

        await rig.Plant.ExecuteAsync(Write with { Value = rig.Plant }).FailsAs(ErrorKind.Invalid);

        Assert.Equal("Multidrop.Plant", Assert.Single(await rig.JournalAsync(JournalKind.Command)).Fields["value"]);
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ARepeatedIdGetsItsFirstOutcomeAfterARestart(bool isKilled) => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        var refused = Write with { Id = "b", Value = 70_000 };
        await rig.Plant.ExecuteAsync(Write);
        var error = await rig.Plant.ExecuteAsync(refused).FailsAs(ErrorKind.Invalid);
        await (isKilled ? rig.KillAsync() : rig.StopAsync());
        await rig.StartAsync();
        var writes = rig.Writes();

        Assert.IsType<Done>(await rig.Plant.ExecuteAsync(Write));
        Assert.Equal(error.Message, (await rig.Plant.ExecuteAsync(refused).FailsAs(ErrorKind.Invalid)).Message);

        Assert.Empty(writes);
        Assert.Equal(2, (await rig.JournalAsync(JournalKind.Command)).Count);
        await rig.Plant.ExecuteAsync(Write with { Caller = Rig.Anna with { Name = "ben" } });
        Assert.Single(writes);
    });

    [Fact]
    public void AnIdOfAnotherCommandIsRefusedAfterARestartAndFreeAfterADay() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        await rig.Plant.ExecuteAsync(Write);
        await rig.StopAsync();
        await rig.StartAsync();
        await rig.Plant.ExecuteAsync(Write with { Value = 1 }).FailsAs(ErrorKind.Invalid);
        await rig.StopAsync();
        await rig.Wait(25 * 3600);
        await rig.StartAsync();
        var writes = rig.Writes();

        await rig.Plant.ExecuteAsync(Write with { Value = 1 });

        Assert.Single(writes);
    });

    [Fact]
    public void AKillBetweenSendingAndTheEndLeavesTheOutcomeUnknown() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        rig.Simulated.Simulator<Modbus.ModbusSimulator>("oven").Written += _ => rig.Disk.Failure = new IOException("Killed.");
        await rig.Plant.ExecuteAsync(Write);
        await rig.KillAsync();
        await rig.StartAsync();
        var writes = rig.Writes();

        await rig.Plant.ExecuteAsync(Write).FailsAs(ErrorKind.OutcomeUnknown);

        Assert.Empty(writes);
    });

    [Fact]
    public void ACommandWaitsForAHistoryThatStartsAfterItsExtensionAndOpensSlowly() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        await rig.Plant.ExecuteAsync(Write);
        await rig.StopAsync();
        var eager = new EagerExtension();
        rig.Before = builder => builder.AddExtension(eager, new Dictionary<string, string>());
        rig.Disk.Hangs = true;

        await rig.StartAsync();
        var writes = rig.Writes();
        await rig.Wait(3);
        Assert.DoesNotContain(eager.Commands, command => command.IsCompleted);
        rig.Disk.Mend();
        await Task.WhenAll(eager.Commands);

        Assert.Equal(2, Assert.Single(Assert.Single(writes).Values));
        Assert.Equal(2, (await rig.JournalAsync(JournalKind.Command)).Count);
    });

    [Fact]
    public void ACommandWaitsForTheHistoryThatAReloadBrings() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        rig.Settings = "keep = 7d";
        rig.Disk.Hangs = true;
        var reloading = rig.ReloadAsync();
        await rig.Wait(0.2);

        var command = rig.Plant.ExecuteAsync(Write);
        await rig.Wait(0.2);
        rig.Disk.Mend();
        await Task.WhenAll(reloading, command);

        Assert.Equal("done", Assert.Single(await rig.JournalAsync(JournalKind.Command)).Fields["outcome"]);
        Assert.Empty(rig.Warnings);
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WithAFailingDiskCommandsGoToTheLogInTheirOrderAndReachTheJournalLater(bool hangs) => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        var writes = rig.Writes();
        (rig.Disk.Hangs, rig.Disk.Failure) = (hangs, hangs ? null : new IOException("No space left on device."));

        var first = rig.Plant.ExecuteAsync(Write with { Id = null, Value = 1 });
        await rig.Wait(1.9);
        await Task.WhenAll(
            first, rig.Plant.ExecuteAsync(Write with { Value = 2 }), rig.Plant.ExecuteAsync(Write with { Id = null, Value = 3 }));
        rig.Disk.Mend();
        await rig.Wait(2);

        Assert.Equal([1, 2, 3], writes.Select(write => (int)write.Values[0]));
        Assert.Contains(
            rig.Warnings, line => line.StartsWith("anna (via http) asks to write oven/setpoint = 2.", StringComparison.Ordinal));
        Assert.Contains(rig.Warnings,
            line => line.StartsWith("anna (via http) asked to write oven/setpoint = 2: done", StringComparison.Ordinal));
        Assert.Equal(
            ["done", "done", "done"], (await rig.JournalAsync(JournalKind.Command)).Select(entry => entry.Fields["outcome"]));
    });

    [Fact]
    public void ACommandThatExpiresWhileItIsRecordedIsNotSent() => Rig.Run(async rig =>
    {
        await rig.StartAsync();
        var writes = rig.Writes();
        rig.Disk.Hangs = true;

        await rig.Plant.ExecuteAsync(Write with { Expires = rig.Now + 1.Seconds() }).FailsAs(ErrorKind.Timeout);

        Assert.Empty(writes);
    });

    [Fact]
    public void AFloodOfDeniedCommandsIsCounted() => Rig.Run(async rig =>
    {
        await rig.StartAsync();

        for (var i = 0; i < 100; i++)
        {
            await rig.Plant.ExecuteAsync(Write with { Caller = Rig.Anna with { Role = CommandRole.View } })
                .FailsAs(ErrorKind.Denied);
        }

        await rig.StopAsync();

        Assert.Equal(60, (await rig.JournalAsync(JournalKind.Command)).Count);
        Assert.Equal(40L, Assert.Single(await rig.EventsAsync("commands-denied")).Fields["count"]);
    });

    private sealed class EagerExtension : PlantExtension
    {
        public override string Name => "eager";

        public override string Summary => "Passes on commands as it starts";

        public List<Task> Commands { get; } = [];

        protected override Task RunAsync(ExtensionContext context, CancellationToken cancellationToken)
        {
            Commands.Add(context.Plant.ExecuteAsync(Write, null, cancellationToken));
            Commands.Add(context.Plant.ExecuteAsync(Write with { Id = "b", Value = 2 }, null, cancellationToken));
            return context.Plant.Events("*", CancellationToken.None).CountAsync(CancellationToken.None).AsTask();
        }
    }
}
