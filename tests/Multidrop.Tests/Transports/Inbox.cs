using System.Threading.Channels;
using Multidrop.Transports;

namespace Multidrop.Tests.Transports;

/// <summary>Bytes in the pieces in which they came.</summary>
internal sealed class Inbox
{
    private readonly Channel<byte[]> pieces = Channel.CreateUnbounded<byte[]>();

    public bool IsEmpty => pieces.Reader.Count == 0;

    public static Inbox Of(PseudoTerminal terminal)
    {
        var inbox = new Inbox();
        terminal.Start(inbox.Add);
        return inbox;
    }

    public void Add(ReadOnlySpan<byte> bytes) => pieces.Writer.TryWrite(bytes.ToArray());

    public Task<byte[]> NextAsync() => pieces.Reader.ReadAsync().AsTask().WaitAsync(Probe.Patience);

    /// <summary>Joins pieces until there are at least so many bytes.</summary>
    public async Task<byte[]> ReadAsync(int count)
    {
        var bytes = new List<byte>();
        while (bytes.Count < count)
            bytes.AddRange(await NextAsync());
        return [.. bytes];
    }
}
