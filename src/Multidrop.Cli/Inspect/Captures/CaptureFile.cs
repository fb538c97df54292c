using System.Collections.Concurrent;
using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using Multidrop.Cli.Flags;
using static System.FormattableString;

namespace Multidrop.Cli.Inspect;

/// <summary>
/// The file behind <c>--capture</c>. A thread of its own writes it, so a slow disk costs packets and never a line's time. At half
/// of the limit it becomes FILE.1 and a new one begins, so that the latest traffic is what remains.
/// </summary>
internal sealed partial class CaptureFile : IAsyncDisposable
{
    public const long LeastLimit = 64_000;

    private const long UsualLimit = 100_000_000;
    private const int MostQueuedBytes = 8 << 20;
    private const int PacketOverhead = 128;

    private static readonly Option<string> PathFlag = new("--capture")
    {
        Description = "Write the frames to a pcapng file, for Wireshark or sniff.",
        HelpName = "FILE",
    };

    private static readonly Option<long?> LimitFlag = new("--capture-limit")
    {
        Description = "The most that FILE and its older half, FILE.1, take together. Default: 100MB.",
        HelpName = "SIZE",
        CustomParser = CommonFlags.Parser<long?>(text => Size(text)),
    };

    private readonly BlockingCollection<Packet> queue = [];
    private readonly (string Path, long Limit, TextWriter Error) to;
    private readonly Task writing;
    private Stream file;
    private long queuedBytes;
    private long dropped;
    private long unmarked;

    /// <summary>Fails as <see cref="ErrorKind.Invalid"/> if the file cannot be made. A test may give the first stream.</summary>
    public CaptureFile(string path, long limit, TextWriter error, Stream? stream = null)
    {
        to = (path, limit, error);
        try
        {
            file = stream ?? Create();
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw MultidropException.Invalid($"The capture '{path}' cannot be written. {cause.Message}");
        }

        writing = Task.Factory.StartNew(Write, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public static IReadOnlyList<Option> Options { get; } = [PathFlag, LimitFlag];

    public static bool IsWanted(Invocation call) => (call.Parsed.GetValue(PathFlag), call.Parsed.GetValue(LimitFlag)) switch
    {
        (null, not null) => throw MultidropException.Invalid("--capture-limit needs --capture FILE."),
        var (path, _) => path is not null,
    };

    public static CaptureFile Open(Invocation call) =>
        new(call.Parsed.GetRequiredValue(PathFlag), call.Parsed.GetValue(LimitFlag) ?? UsualLimit, call.Terminal.Error);

    /// <summary>Never waits. Any thread may call it, until the file is disposed.</summary>
    public void Add(Packet packet)
    {
        if (Interlocked.Add(ref queuedBytes, Cost(packet)) <= MostQueuedBytes)
        {
            queue.Add(packet with { Dropped = Interlocked.Exchange(ref unmarked, 0) });
            return;
        }

        Interlocked.Add(ref queuedBytes, -Cost(packet));
        Interlocked.Increment(ref dropped);
        Interlocked.Increment(ref unmarked);
    }

    public async ValueTask DisposeAsync()
    {
        // From here on nothing fits, so that a straggler is dropped rather than refused by the queue.
        Interlocked.Add(ref queuedBytes, int.MaxValue);
        queue.CompleteAdding();
        await writing;
        queue.Dispose();
        if (dropped > 0)
            await to.Error.WriteLineAsync(Invariant($"multidrop: {dropped} packets are missing from {to.Path}."));
    }

    private static int Cost(Packet packet) => packet.Bytes.Length + PacketOverhead;

    private static long Size(string text) => SizePattern().Match(text) is { Success: true } size
        && long.Parse(size.Groups[1].Value, CultureInfo.InvariantCulture) * size.Groups[2].Value.ToUpperInvariant() switch
        {
            "K" => 1_000,
            "M" => 1_000_000,
            _ => 1_000_000_000,
        } is var bytes and >= LeastLimit
            ? bytes
            : throw MultidropException.Invalid($"'{text}' is not a size of at least 64kB. Write it as in 500kB, 20MB or 2GB.");

    [GeneratedRegex(@"^\s*([0-9]{1,9})\s*([kKmMgG])[bB]?\s*$")]
    private static partial Regex SizePattern();

    private FileStream Create() => new(to.Path, FileMode.Create, FileAccess.Write, FileShare.Read | FileShare.Delete, 64 * 1024);

    private void Write()
    {
        try
        {
            try
            {
                WritePackets();
            }
            finally
            {
                file.Dispose();
            }
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            Interlocked.Add(ref queuedBytes, int.MaxValue);
            Interlocked.Add(ref dropped, queue.Count);
            to.Error.WriteLine($"multidrop: The capture {to.Path} has stopped; the rest goes on. {cause.Message}");
        }
    }

    private void WritePackets()
    {
        var (writer, header) = (new PcapngWriter(), PcapngWriter.Header());
        file.Write(header);
        file.Flush();
        foreach (var packet in queue.GetConsumingEnumerable())
        {
            Interlocked.Add(ref queuedBytes, -Cost(packet));
            var blocks = writer.Encode(packet);

            // A pipe to Wireshark or a device has no length, fills no disk, and must not be renamed.
            if (file is FileStream { CanSeek: true } disk && disk.Position + blocks.Length > to.Limit / 2
                && RandomAccess.GetLength(disk.SafeFileHandle) > header.Length)
            {
                var full = File.ResolveLinkTarget(to.Path, returnFinalTarget: true)?.FullName ?? to.Path;
                file.Dispose();
                File.Move(full, full + ".1", overwrite: true);
                (file, writer) = (Create(), new());
                file.Write(header);
                blocks = writer.Encode(packet);
            }

            file.Write(blocks);
            if (queue.Count == 0)
                file.Flush();
        }
    }
}
