using System.Net.Sockets;
using Multidrop.Timing;

namespace Multidrop.Transports;

/// <summary>
/// Reads a connection as steps of the <see cref="Relay"/>. One receive is always pending. While the peer answers faster than a
/// thread wakes, that one asks for no bytes and only tells that some have come, so the thread that sent
/// can take the reply itself.
/// </summary>
internal sealed class TcpReceiver(Socket socket, Clock clock, Action<ReadOnlySpan<byte>> onBytes, Action<SocketError> onEnd)
    : SocketAsyncEventArgs(unsafeSuppressExecutionContextFlow: true), IThreadPoolWorkItem
{
    private const int QuickRepliesInARow = 16;
    private const long NotAsked = long.MinValue;

    /// <summary>A peer on this machine or behind one switch can answer within this. No serial device and few PLCs do.</summary>
    private static readonly TimeSpan Quick = TimeSpan.FromMicroseconds(200);

    /// <summary>Since Linux 4.18, lowering the low-water mark reports the bytes that came while it was high.</summary>
    private static readonly bool CanLookOut =
        OperatingSystem.IsLinux() && Environment.OSVersion.Version >= new Version(4, 18) && Environment.ProcessorCount > 1;

    private readonly Lock gate = new();
    private readonly byte[] buffer = new byte[4096];
    private readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Lookout? lookout;
    private long askedAt = NotAsked;
    private int quickReplies;
    private bool pendingTakesBytes;
    private SocketError? ending;

    private bool IsPeerQuick => CanLookOut && quickReplies == QuickRepliesInARow;

    /// <summary>The task ends when the connection has.</summary>
    public Task Start()
    {
        SetBuffer(buffer, 0, 0);
        ReceiveNext();
        return ended.Task;
    }

    /// <summary>A frame is leaving.</summary>
    public void ExpectReply()
    {
        Volatile.Write(ref askedAt, clock.Now.Ticks);
        if (IsPeerQuick)
            Relay.OfferWhenIdle(lookout ??= new(this));
    }

    public void Execute()
    {
        lock (gate)
        {
            if (pendingTakesBytes || SocketError != SocketError.Success)
                Take(BytesTransferred, SocketError);
            else
                TryRead();
        }

        if (ending is { } error)
            End(error);
        else
            ReceiveNext();
    }

    protected override void OnCompleted(SocketAsyncEventArgs e) => Relay.Run(this);

    private void ReceiveNext()
    {
        lock (gate)
            pendingTakesBytes = !IsPeerQuick;
        SetBuffer(0, pendingTakesBytes ? buffer.Length : 0);
        try
        {
            if (!socket.ReceiveAsync(this))
                Relay.Post(this);
        }
        catch (ObjectDisposedException)
        {
            End(SocketError.OperationAborted);
        }
    }

    /// <summary>
    /// Spends on the socket the time that an idle pool thread would spin anyway. Meanwhile a high low-water mark keeps the
    /// kernel from waking .NET's socket thread, which would wake a second pool thread for nothing.
    /// </summary>
    private void LookOut()
    {
        SetLowWaterMark(buffer.Length);
        while (Volatile.Read(ref askedAt) > (clock.Now - Quick).Ticks && Relay.IsPoolIdle)
        {
            lock (gate)
            {
                if (pendingTakesBytes || TryRead())
                    break;
            }

            Thread.Yield();
        }

        SetLowWaterMark(1);
    }

    /// <summary>
    /// False if there is nothing yet. Bytes are read and passed on under the lock, so two readers cannot swap them.
    /// </summary>
    private bool TryRead()
    {
        try
        {
            var count = socket.Receive(buffer, SocketFlags.None, out var error);
            if (error == SocketError.WouldBlock)
                return false;
            Take(count, error);
        }
        catch (ObjectDisposedException)
        {
            Take(0, SocketError.OperationAborted);
        }

        return true;
    }

    private void Take(int count, SocketError error)
    {
        if (count <= 0 || error != SocketError.Success)
        {
            ending ??= error;
            return;
        }

        if (Interlocked.Exchange(ref askedAt, NotAsked) is var asked and not NotAsked)
            quickReplies = clock.Now.Ticks - asked < Quick.Ticks ? Math.Min(quickReplies + 1, QuickRepliesInARow) : 0;
        onBytes(buffer.AsSpan(0, count));
    }

    private void SetLowWaterMark(int bytes)
    {
        try
        {
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReceiveLowWater, bytes);
        }
        catch (Exception cause) when (cause is ObjectDisposedException or SocketException)
        {
            // The connection has ended, which the pending receive reports.
        }
    }

    private void End(SocketError error)
    {
        onEnd(error);
        Dispose();
        ended.SetResult();
    }

    private sealed class Lookout(TcpReceiver receiver) : IThreadPoolWorkItem
    {
        public void Execute() => receiver.LookOut();
    }
}
