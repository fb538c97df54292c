using System.Threading.Channels;

namespace Multidrop.Mqtt;

/// <summary>Tells the one loop that waits for it that something has changed. Any thread may set it.</summary>
internal sealed class Wakeup
{
    private readonly Channel<bool> signals = Channel.CreateBounded<bool>(1);

    public void Set() => signals.Writer.TryWrite(true);

    /// <summary>Lets the other tasks run, even if it is set already.</summary>
    public async Task WaitAsync()
    {
        await Task.Yield();
        await signals.Reader.ReadAsync();
    }
}
