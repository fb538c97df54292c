using System.Net;
using System.Net.Sockets;

namespace Multidrop.Transports;

/// <summary>
/// Connects by way of the <see cref="SocketWatch"/>. After one asynchronous call of its own, .NET would watch the socket for
/// good, and wake two threads for every reply.
/// </summary>
internal sealed class WatchedConnect() : TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously), ISocketWork
{
    public static async Task RunAsync(Socket socket, IPEndPoint address, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        socket.Blocking = false;
        try
        {
            socket.Connect(address);
        }
        catch (SocketException cause) when (cause.SocketErrorCode is SocketError.WouldBlock or SocketError.InProgress)
        {
            await OutcomeAsync(socket, cancellation).ConfigureAwait(false);
        }
    }

    public void Execute() => TrySetResult();

    public void OnUnusual()
    {
    }

    private static async Task OutcomeAsync(Socket socket, CancellationToken cancellation)
    {
        var (sockets, attempt) = (SocketWatch.Shared.Sockets, new WatchedConnect());
        var key = sockets.Add(socket, Readiness.Writable, attempt);
        await attempt.Task.WaitAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        sockets.Remove(socket, key);
        cancellation.ThrowIfCancellationRequested();
        if (socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) is int error and not 0)
            throw new SocketException(error);
    }
}
