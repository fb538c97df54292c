using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

/// <summary>A running plant whose process image is a card that can fail, with a timeout of 100 ms.</summary>
internal sealed record CardRig(Plant Plant, VirtualTime Time, DeutschmannSimulator Simulator, Card Card)
{
    public DeutschmannClient Client => Plant.Device<DeutschmannClient>("cam0");

    public static void Run(string settings, Func<CardRig, Task> test, int controllers = 1, params TagOptions[] tags) =>
        VirtualTime.Run(
            async time =>
            {
                int[] stations = [.. Enumerable.Range(0, controllers)];
                var simulator = Rig.Standalone(settings, time, stations);
                var link = Rig.Link(settings + " timeout=100ms", stations);
                var card = new Card(simulator.Image!, time);
                simulator.Controller.TurnsPerMinute = 0;
                await using var plant = new SimulatedPlant(
                    builder => builder.AddDeutschmann().AddProcessImage("card", card)
                        .AddLink(link with { Devices = [.. link.Devices.Select(device => device with { Tags = tags })] }),
                    time);
                await plant.StartAsync();
                await test(new(plant.Plant, time, simulator, card));
            },
            TimeSpan.FromDays(365));
}

internal enum CardFault
{
    None,

    /// <summary>A write is reported as done but goes nowhere; a read gives the bytes of the one before.</summary>
    Lost,

    FailsBefore,
    FailsAfter,

    /// <summary>It is carried out after up to three timeouts, even though it was cancelled.</summary>
    Late,

    /// <summary>It ends only by being cancelled.</summary>
    Hangs,
}

/// <summary>A fieldbus card in front of a simulator. Its bus keeps the order of what it carries, however late.</summary>
internal sealed class Card(ProcessImage bus, VirtualTime time) : ProcessImage
{
    private const int Size = 32;

    private readonly Queue<(TimeSpan Due, int Offset, byte[] Bytes)> outgoing = [];
    private readonly Queue<(TimeSpan Due, byte[] Bytes)> incoming = [];
    private byte[] input = new byte[Size];

    public Random Random { get; set; } = new(1);

    /// <summary>The output area, as the host last wrote it.</summary>
    public byte[] Output { get; } = new byte[Size];

    public Action? OnWrite { get; set; }

    public Action? OnRead { get; set; }

    /// <summary>Decides the fate of each access, given whether it is a write.</summary>
    public Func<bool, CardFault> Faults { get; set; } = _ => CardFault.None;

    /// <summary>How long the bus takes each way.</summary>
    public TimeSpan Lag { get; set; }

    /// <summary>The bus is down, and the card shows zeros meanwhile.</summary>
    public bool IsBlank { get; set; }

    public override ValueTask ReadAsync(int offset, Memory<byte> bytes, CancellationToken cancellationToken) =>
        AccessAsync(isWrite: false, async isLost =>
        {
            if (!isLost)
                await CycleAsync();
            (IsBlank ? new byte[Size] : input).AsMemory(offset, bytes.Length).CopyTo(bytes);
            OnRead?.Invoke();
        }, cancellationToken);

    public override ValueTask WriteAsync(int offset, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken) =>
        AccessAsync(isWrite: true, async isLost =>
        {
            if (isLost)
                return;
            bytes.CopyTo(Output.AsMemory(offset));
            OnWrite?.Invoke();
            outgoing.Enqueue((time.Elapsed + Lag, offset, bytes.ToArray()));
            await CycleAsync();
        }, cancellationToken);

    private async ValueTask AccessAsync(bool isWrite, Func<bool, Task> access, CancellationToken cancellation)
    {
        var fault = Faults(isWrite);
        if (fault == CardFault.Hangs)
        {
            // Task.Delay would go on in a thread of the pool, outside the virtual time.
            var cancelled = new TaskCompletionSource();
            cancellation.Register(() => cancelled.SetCanceled(cancellation));
            await cancelled.Task;
        }

        if (fault == CardFault.Late)
            await PauseAsync();
        if (fault != CardFault.FailsBefore)
            await access(fault == CardFault.Lost);
        if (fault is CardFault.FailsBefore or CardFault.FailsAfter)
            throw new IOException("The card's driver failed.");
    }

    private Task PauseAsync() => time.Delay(Random.Next(300).Ms());

    private async Task CycleAsync()
    {
        if (IsBlank)
            return;
        while (outgoing.TryPeek(out var next) && next.Due <= time.Elapsed)
        {
            await bus.WriteAsync(next.Offset, outgoing.Dequeue().Bytes, default);
            await ReceiveAsync();
        }

        await ReceiveAsync();

        // A slow bus often shows one change at a time, so that the host gets to see old replies.
        while (incoming.TryPeek(out var next) && next.Due <= time.Elapsed)
        {
            var isNew = !next.Bytes.AsSpan(0, 5).SequenceEqual(input.AsSpan(0, 5));
            input = incoming.Dequeue().Bytes;
            if (isNew && Lag > TimeSpan.Zero && Random.Next(4) > 0 && next.Due > time.Elapsed - 50.Ms())
                break;
        }
    }

    private async Task ReceiveAsync()
    {
        var bytes = new byte[Size];
        await bus.ReadAsync(0, bytes, default);
        incoming.Enqueue((time.Elapsed + Lag, bytes));
    }
}
