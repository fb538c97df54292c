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
