using System.Net.Sockets;

namespace Multidrop.Transports;

/// <summary>Reads a connection whenever the <see cref="SocketWatch"/> has news of it, with one system call for a reply.</summary>
internal sealed class WatchedReceiver(Socket socket, Action<ReadOnlySpan<byte>> onBytes, Action<SocketError> onEnd)
    : ITcpReceiver, ISocketWork
{
    private readonly Lock gate = new();
    private readonly SocketWatch watch = SocketWatch.Shared;
    private readonly byte[] buffer = new byte[ITcpReceiver.BufferSize];
    private readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long key;
    private volatile bool isUnusual;

    public Task Start()
    {
        lock (gate)
            key = watch.Sockets.Add(socket, Readiness.Readable, this);
        return ended.Task;
    }

    public void Stop()
    {
        lock (gate)
        {
            watch.Sockets.Remove(socket, key);
            ended.TrySetResult();
        }
    }

    public void OnUnusual() => isUnusual = true;

    public void Execute()
    {
        // Bytes are read and passed on under the lock, so that two threads cannot swap them.
        lock (gate)
        {
            if (ended.Task.IsCompleted)
                return;
            var count = socket.Receive(buffer, SocketFlags.None, out var error);
            if (error == SocketError.WouldBlock)
                return;
            if (count <= 0 || error != SocketError.Success)
            {
                onEnd(error);
                Stop();
                return;
            }

            onBytes(buffer.AsSpan(0, count));

            // A short read has taken all there is, unless it stopped at urgent data or the end lies behind it.
            if (count == buffer.Length || isUnusual)
                watch.Repeat(this);
        }
    }
}
