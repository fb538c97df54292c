using Multidrop.History.Storage;
using Multidrop.Simulation;

namespace Multidrop.History.Tests;

/// <summary>A disk whose writes can be made to fail, or to hang.</summary>
internal sealed class TestDisk(VirtualTime time) : Disk
{
    public Exception? Failure { get; set; }

    public bool Hangs { get; set; }

    /// <summary>Runs after each step that writes.</summary>
    public Action? AfterWrite { get; set; }

    public void Mend() => (Failure, Hangs) = (null, false);

    public override async Task<T> WriteAsync<T>(Func<T> work)
    {
        while (Hangs)
            await time.Delay(TimeSpan.FromMilliseconds(10)).ConfigureAwait(false);
        var result = Failure is null ? work() : throw Failure;
        AfterWrite?.Invoke();
        return result;
    }

    public override Task CloseAsync(IDisposable file)
    {
        file.Dispose();
        return Task.CompletedTask;
    }
}

/// <summary>Virtual time, with a calendar that can be set.</summary>
internal sealed class SettableClock(VirtualTime time) : TimeProvider
{
    public TimeSpan Error { get; set; }

    public override long TimestampFrequency => time.TimestampFrequency;

    public override long GetTimestamp() => time.GetTimestamp();

    public override DateTimeOffset GetUtcNow() => time.GetUtcNow() + Error;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
        time.CreateTimer(callback, state, dueTime, period);
}
