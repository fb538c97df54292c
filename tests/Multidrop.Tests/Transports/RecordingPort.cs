using System.Collections.Concurrent;
using Multidrop.Transports;

namespace Multidrop.Tests.Transports;

/// <summary>A UART with the lines and the queue that a pseudo-terminal lacks. It notes each call and its time.</summary>
internal sealed class RecordingPort : ISerialPort
{
    private readonly SemaphoreSlim bell = new(0);
    private readonly ConcurrentQueue<byte[]> incoming = new();
    private readonly ConcurrentQueue<(string Name, TimeSpan Time)> calls = new();
    private readonly TaskCompletionSource asleep = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool KeepsTime => true;

    /// <summary>What <see cref="Unsent"/> says, one after another; then zero.</summary>
    public Queue<int> Backlog { get; init; } = [];

    public Func<int, int> Takes { get; init; } = offered => offered;

    public Func<Rs485Mode, Rs485Mode?> Grants { get; init; } = wanted => wanted;

    public Action Closing { get; init; } = () => { };

    public string[] Calls => [.. calls.Select(call => call.Name)];

    /// <summary>Ends when the transport has written something and has nothing more to do.</summary>
    public Task AsleepAfterWrite => asleep.Task.WaitAsync(Probe.Patience);

    public TimeSpan LastTimeOf(string name) => calls.Last(call => call.Name == name).Time;

    /// <summary>Bytes that lie in the driver, and that nothing has announced.</summary>
    public void Hold(params byte[] bytes) => incoming.Enqueue(bytes);

    public int Read(Span<byte> buffer, TimeSpan longest)
    {
        if (bell.CurrentCount == 0 && Calls.Contains("write"))
            asleep.TrySetResult();

        // Rounding down makes the waits end early, which a port is allowed.
        bell.Wait((int)Math.Min(longest.TotalMilliseconds, int.MaxValue));
        if (!incoming.TryDequeue(out var bytes))
            return 0;
        Note("read");
        bytes.CopyTo(buffer);
        return bytes.Length;
    }

    public void Interrupt() => bell.Release();

    public int Write(ReadOnlySpan<byte> bytes)
    {
        Note("write");
        return Takes(bytes.Length);
    }

    public int Unsent()
    {
        Note(Backlog.TryDequeue(out var unsent) ? "busy" : "empty");
        return unsent;
    }

    public bool TrySetRts(bool high)
    {
        Note(high ? "high" : "low");
        return true;
    }

    public Rs485Mode? TrySetRs485(Rs485Mode wanted) => Grants(wanted);

    public void Dispose()
    {
        Note("close");
        Closing();
    }

    private void Note(string name) => calls.Enqueue((name, Probe.Clock.Now));
}
