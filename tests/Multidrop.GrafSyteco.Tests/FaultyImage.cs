using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.GrafSyteco.Tests;

/// <summary>
/// A controller's memory behind a bad card. An access may fail or hang, before or after it has taken effect, or take effect and
/// end long after it was cancelled.
/// </summary>
internal sealed class FaultyImage(VirtualTime time, Random random) : ProcessImage
{
    private bool isBusy;

    private enum Mishap
    {
        FailsBefore,
        FailsAfter,
        HangsBefore,
        HangsAfter,
        ActsLate,
        EndsLate,
    }

    public byte[] Bytes { get; } = new byte[0x400];

    public double FaultChance { get; set; }

    public int Accesses { get; private set; }

    public int Faults { get; private set; }

    public int Overlaps { get; private set; }

    public override ValueTask ReadAsync(int offset, Memory<byte> bytes, CancellationToken cancellationToken) =>
        AccessAsync(() => Bytes.AsMemory(offset, bytes.Length).CopyTo(bytes), cancellationToken);

    public override ValueTask WriteAsync(int offset, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken) =>
        AccessAsync(() => bytes.CopyTo(Bytes.AsMemory(offset)), cancellationToken);

    // Task.Delay would go on in the thread pool, outside virtual time.
    private static async Task HangAsync(CancellationToken cancellation)
    {
        var hang = new TaskCompletionSource();
        using var registration = cancellation.Register(() => hang.SetCanceled(cancellation));
        await hang.Task;
    }

    private async ValueTask AccessAsync(Action act, CancellationToken cancellation)
    {
        Mishap? mishap = random.NextDouble() < FaultChance ? (Mishap)random.Next(6) : null;
        var lateness = TortureSubject.Timeout * (0.5 + (8.5 * random.NextDouble()));
        (Accesses, Faults, Overlaps, isBusy) = (Accesses + 1, Faults + (mishap is null ? 0 : 1), Overlaps + (isBusy ? 1 : 0), true);
        try
        {
            await time.Delay(mishap == Mishap.ActsLate ? lateness : 2.Ms(), CancellationToken.None);
            if (mishap is not (Mishap.FailsBefore or Mishap.HangsBefore))
                act();
            if (mishap is Mishap.FailsBefore or Mishap.FailsAfter)
                throw new IOException("The card reports a bus fault.");
            if (mishap is Mishap.HangsBefore or Mishap.HangsAfter)
                await HangAsync(cancellation);
            await time.Delay(mishap == Mishap.EndsLate ? lateness : 2.Ms(), CancellationToken.None);
        }
        finally
        {
            isBusy = false;
        }
    }
}
