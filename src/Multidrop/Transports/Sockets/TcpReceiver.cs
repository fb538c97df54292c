using System.Net.Sockets;
using Multidrop.Timing;

namespace Multidrop.Transports;

/// <summary>Passes on a connection's bytes, and then its end, as steps of the <see cref="Relay"/>.</summary>
internal interface ITcpReceiver
{
    const int BufferSize = 4096;

    /// <summary>The task ends when the connection has, whichever side ends it.</summary>
    Task Start();

    /// <summary>The socket is about to be closed.</summary>
    void Stop();
}

/// <summary>Reads a connection with .NET's own means, on any system. One receive is always pending.</summary>
internal sealed class TcpReceiver(Socket socket, Action<ReadOnlySpan<byte>> onBytes, Action<SocketError> onEnd)
    : SocketAsyncEventArgs(unsafeSuppressExecutionContextFlow: true), ITcpReceiver, IThreadPoolWorkItem
{
    private readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Start()
    {
        SetBuffer(new byte[ITcpReceiver.BufferSize]);
        ReceiveNext();
        return ended.Task;
    }

    public void Stop()
    {
        // Closing the socket ends the pending receive.
    }

    public void Execute()
    {
        if (BytesTransferred <= 0 || SocketError != SocketError.Success)
        {
            End(SocketError);
            return;
        }

        onBytes(MemoryBuffer.Span[..BytesTransferred]);
        ReceiveNext();
    }

    protected override void OnCompleted(SocketAsyncEventArgs e) => Relay.Run(this);

    private void ReceiveNext()
    {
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

    private void End(SocketError error)
    {
        onEnd(error);
        Dispose();
        ended.SetResult();
    }
}
