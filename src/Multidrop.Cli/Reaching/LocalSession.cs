using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Threading.Channels;
using Multidrop.Cli.Telemetry;

namespace Multidrop.Cli.Reaching;

/// <summary>
/// One command that a <c>run</c> carries out for another process. It is the tool's own code with a terminal that leads into the
/// pipe, so output and exit status are those of the command on its own.
/// </summary>
internal sealed class LocalSession
{
    /// <summary>Printing never waits for the reader, since it would hold one of the threads that poll.</summary>
    private const int MostUnread = 32 * 1024 * 1024;

    private static readonly ActivitySource Source = new(ToolDiagnostics.SourceName, Tool.Version);
    private static readonly TimeSpan LongestRequest = TimeSpan.FromSeconds(10);

    private readonly Channel<byte[]> frames = Channel.CreateUnbounded<byte[]>();
    private readonly CancellationTokenSource interrupted;
    private readonly Stream pipe;
    private volatile bool isOutputClosed;
    private long unread;

    private LocalSession(Stream pipe, CancellationTokenSource interrupted) => (this.pipe, this.interrupted) = (pipe, interrupted);

    public static async Task ServeAsync(Stream pipe, string identity, Plant plant, Toolbox toolbox)
    {
        await using var owned = pipe;
        using var interrupted = new CancellationTokenSource();
        try
        {
            using var patience = new CancellationTokenSource(LongestRequest);
            await pipe.WriteAsync(LocalPipe.Frame(Note.Greeting, identity), patience.Token);
            var request = Encoding.UTF8.GetString((await LocalPipe.ReadAsync(pipe, patience.Token)).Body).Split('\0');
            if (request is [var folder, var screen, var trace, .. var args])
            {
                await new LocalSession(pipe, interrupted)
                    .RunAsync(args, new(plant, folder), screen == bool.TrueString, trace, toolbox);
            }
        }
        catch (Exception cause) when (cause is IOException or OperationCanceledException)
        {
            // The other process has gone.
        }
    }

    private async Task RunAsync(string[] args, RunningPlant running, bool errorIsScreen, string trace, Toolbox toolbox)
    {
        using var over = new CancellationTokenSource();
        var listening = ListenAsync(over.Token);
        var sending = SendAsync();
        await using var output = new Outlet(this, Note.Output);
        await using var errors = new StreamWriter(new Outlet(this, Note.Error)) { AutoFlush = true };
        var terminal = new Terminal(output, TextWriter.Synchronized(errors))
        {
            Running = running,
            ErrorIsScreen = errorIsScreen,
            OnSignal = (signal, handle) => signal == PosixSignal.SIGINT ? interrupted.Token.Register(() => handle()) : null,
        };
        try
        {
            using var span = ActivityContext.TryParse(trace, null, isRemote: true, out var caller)
                ? Source.StartActivity($"multidrop {args.FirstOrDefault(IsServed)}", ActivityKind.Internal, caller)
                : null;
            var status = await Tool.RunAsync(args, terminal, toolbox);
            frames.Writer.TryWrite(LocalPipe.Frame(Note.Exit, [(byte)status]));
        }
        finally
        {
            frames.Writer.Complete();
            await over.CancelAsync();
            await Task.WhenAll(listening, sending);
        }
    }

    private static bool IsServed(string command) => command is "read" or "write" or "call" or "status" or "watch";

    /// <summary>A process that is killed takes its command with it, as it would on its own.</summary>
    private async Task ListenAsync(CancellationToken cancellation)
    {
        try
        {
            while ((await LocalPipe.ReadAsync(pipe, cancellation)).Note == Note.OutputClosed)
                isOutputClosed = true;
        }
        finally
        {
            await interrupted.CancelAsync();
        }
    }

    private async Task SendAsync()
    {
        await foreach (var frame in frames.Reader.ReadAllAsync())
        {
            await pipe.WriteAsync(frame);
            Interlocked.Add(ref unread, -frame.Length);
        }
    }

    private void Send(Note note, ReadOnlySpan<byte> bytes)
    {
        if (note == Note.Output && isOutputClosed)
            throw new EndOfStreamException("Nobody reads standard output any more.");
        if (note == Note.Output && Interlocked.Read(ref unread) > MostUnread)
            throw new IOException("It is read more slowly than the plant's values come.");
        var frame = LocalPipe.Frame(note, bytes);
        Interlocked.Add(ref unread, frame.Length);
        frames.Writer.TryWrite(frame);
    }

    private sealed class Outlet(LocalSession session, Note note) : Stream
    {
        public override bool CanRead => false;

        public override bool CanSeek => false;

        public override bool CanWrite => true;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override void Write(byte[] buffer, int offset, int count) => session.Send(note, buffer.AsSpan(offset, count));

        public override void Flush()
        {
        }

        public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();
    }
}
