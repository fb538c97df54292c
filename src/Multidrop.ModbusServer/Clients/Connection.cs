using System.Net;
using Multidrop.Drivers;
using Multidrop.Modbus;

namespace Multidrop.ModbusServer;

/// <summary>
/// One client's connection. Its requests are served in order, one at a time. It goes on reading while they wait, since only so
/// does it learn that the client has gone. Its wire's thread brings the input; everything else may come from any thread.
/// </summary>
internal sealed class Connection(Server server, Peer peer, IPEndPoint client, Wire wire) : IDisposable
{
    private readonly Lock gate = new();
    private readonly byte[] input = new byte[2 * Envelope.Tcp.LengthOf(Pdu.MaxLength)];
    private readonly CancellationTokenSource gone = new();
    private readonly TaskCompletionSource ended = new();

    // The first stays here while it is served.
    private readonly Queue<(byte[] Frame, long ArrivedAt)> waiting = new();
    private long activeAt = server.Time.GetTimestamp();
    private long frameBeganAt;
    private volatile int filled;
    private bool isServing;
    private bool hasOverrun;
    private volatile bool isClosed;

    public Peer Peer => peer;

    public IPEndPoint Client => client;

    public Usage Usage { get; } = new();

    /// <summary>Where its wire puts what comes next. There is always room.</summary>
    public Span<byte> Room => input.AsSpan(filled);

    /// <summary>Completes when it is closed and the last of its requests has ended.</summary>
    public Task Ended => ended.Task;

    /// <summary>The time since its last reply; zero while a request waits.</summary>
    public TimeSpan IdleTime => waiting.Count > 0 ? TimeSpan.Zero : server.Time.GetElapsedTime(Volatile.Read(ref activeAt));

    /// <summary>So many bytes have been put into its <see cref="Room"/>.</summary>
    public void OnReceived(int count)
    {
        var now = server.Time.GetTimestamp();
        if (filled == 0)
            Volatile.Write(ref frameBeganAt, now);
        var rest = input.AsSpan(0, filled + count);
        while (!isClosed && Envelope.Tcp.CutRequest(rest, endsInSilence: false) is { Kind: not CutKind.Incomplete } cut)
        {
            if (cut.Kind != CutKind.Reply)
            {
                Drop("Its connection was ended, since it sent something other than Modbus TCP. Check that it is not set to RTU.");
                break;
            }

            Take(rest[..cut.Length], frameBeganAt);
            rest = rest[cut.Length..];
            Volatile.Write(ref frameBeganAt, now);
        }

        rest.CopyTo(input);
        filled = isClosed ? 0 : rest.Length;

        // What is still unread may be the end of the connection, and then nothing is to be sent.
        if (waiting.Count > 0 && (waiting.Count == server.Options.MaxPipelined || !wire.HasInput))
            StartServing();
    }

    public void CloseIfOverdue()
    {
        if (filled > 0 && server.Time.GetElapsedTime(Volatile.Read(ref frameBeganAt)) >= server.Options.RequestTimeout)
            Drop("Its connection was ended, since a request was still incomplete after request-timeout.");
        else if (server.Options.IdleTimeout > TimeSpan.Zero && IdleTime >= server.Options.IdleTimeout)
            Drop("Its connection was ended, since it has made no request for idle-timeout.");
    }

    public void Drop(string reason)
    {
        if (!isClosed)
            server.Log.Complain(client, reason);
        Dispose();
    }

    /// <summary>A fault of our own, or of a logger or a trace's listener, costs only this connection.</summary>
    public void Fail(Exception cause)
    {
        Dispose();
        server.Log.Failed(cause, client);
    }

    /// <summary>Closes it. Its waiting requests end unsent, and the writes among them go on record as that.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            if (isClosed)
                return;
            isClosed = true;
        }

        wire.Close();
        gone.Cancel();
        StartServing();
    }

    private void Take(ReadOnlySpan<byte> frame, long arrivedAt)
    {
        var pdu = Envelope.Tcp.PduOf(frame);
        var started = RequestSpans.Now(server.Time);
        Answer? answer = null;
        lock (gate)
        {
            if (isClosed)
                return;
            if (waiting.Count == server.Options.MaxPipelined)
                answer = Answer.Exception(pdu, ErrorKind.Overloaded);
            else if (waiting.Count == 0 && PassedPdu.IsRead(pdu))
                answer = server.Units[Envelope.Tcp.StationOf(frame)].ReadAtOnce(pdu);
            if (answer is null)
                waiting.Enqueue((frame.ToArray(), arrivedAt));
        }

        if (answer is not { } known)
            return;
        if (known.ExceptionCode == ExceptionCodes.Busy && !hasOverrun)
        {
            hasOverrun = true;
            server.Log.Complain(client, "It has more than max-pipelined requests waiting. Each further one gets exception 6.");
        }

        RequestSpans.End(RequestSpans.Start(frame, client, started), known, server.Time);
        Reply(frame, known, wasWaiting: false);
    }

    private void StartServing()
    {
        lock (gate)
        {
            if (isServing)
                return;
            isServing = true;
        }

        _ = ServeAllAsync();
    }

    private async Task ServeAllAsync()
    {
        bool isOver;
        while (Next(out isOver) is var (frame, arrivedAt))
        {
            Answer answer = new([]);
            try
            {
                answer = await ServeAsync(frame, arrivedAt).ConfigureAwait(false);
            }
            catch (Exception cause)
            {
                Fail(cause);
            }

            Reply(frame, answer, wasWaiting: true);
        }

        if (!isOver)
            return;
        server.Clients.Forget(this);
        ended.SetResult();
    }

    /// <summary>Once it is closed, serving never stops, so that it cannot begin again.</summary>
    private (byte[] Frame, long ArrivedAt)? Next(out bool isOver)
    {
        lock (gate)
        {
            isOver = isClosed;
            isServing = isClosed || waiting.Count > 0;
            return waiting.TryPeek(out var next) ? next : null;
        }
    }

    private async Task<Answer> ServeAsync(byte[] frame, long arrivedAt)
    {
        var arrived = server.Time.GetUtcNow() - server.Time.GetElapsedTime(arrivedAt);
        var left = server.Options.RequestTimeout - server.Time.GetElapsedTime(arrivedAt);
        using var deadline = new CancellationTokenSource(left > TimeSpan.Zero && !isClosed ? left : TimeSpan.Zero, server.Time);
        using var link = gone.Token.UnsafeRegister(_ => deadline.Cancel(), null);
        var pdu = Envelope.Tcp.Unwrap(frame);
        var request = new Request(pdu, client, peer, Usage, arrived + server.Options.RequestTimeout, deadline.Token);

        var span = RequestSpans.Start(frame, client, arrived);
        Answer answer;
        try
        {
            answer = await server.Units[Envelope.Tcp.StationOf(frame)].ServeAsync(request).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            answer = Answer.Exception(pdu.Span, ErrorKind.Timeout);
        }

        RequestSpans.End(span, answer, server.Time);
        var wasFree = answer.WasTurnedAway || (answer.Failure is not null && deadline.IsCancellationRequested);
        if (wasFree && !PassedPdu.IsRead(pdu.Span) && peer.NoteRefusedWrite() is { Ticks: > 0 } pause)
            await server.PauseAsync(pause).ConfigureAwait(false);
        return answer;
    }

    /// <summary>The request's place is free before the client can see its reply and send the next.</summary>
    private void Reply(ReadOnlySpan<byte> request, Answer answer, bool wasWaiting)
    {
        Usage.Count(isWrite: !PassedPdu.IsRead(Envelope.Tcp.PduOf(request)), isException: answer.ExceptionCode is not null);
        Volatile.Write(ref activeAt, server.Time.GetTimestamp());
        bool isStuck;
        lock (gate)
        {
            if (wasWaiting)
                waiting.Dequeue();
            isStuck = !isClosed && answer.Pdu.Length > 0 && !wire.TrySend(Envelope.Tcp.WrapReply(request, answer.Pdu));
        }

        if (isStuck)
            Drop("Its connection was ended, since it does not take its replies.");
    }
}
