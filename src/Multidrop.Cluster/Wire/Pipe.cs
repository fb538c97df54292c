using System.Buffers;
using System.Buffers.Binary;
using Multidrop.Timing;

namespace Multidrop.Cluster;

/// <summary>
/// One end of a session. It cuts notes of any size into segments that fit Akka.Remote's frames, and keeps no more than a window
/// of them under way, so that neither a queue inside Akka nor the wait of a heartbeat behind them can grow. Nothing is sent
/// twice: a lost segment ends the session.
/// </summary>
internal sealed class Pipe(string self, long session, bool isClient, TimeSpan openedAt)
{
    public const int SegmentBytes = 32 << 10;
    public const int WindowBytes = 256 << 10;
    public const int NoteBytes = 32 << 20;

    private readonly Queue<byte[]> unsent = new();
    private ArrayBufferWriter<byte> unread = new();
    private int sentOfFirst;
    private long queued;
    private long sent;
    private long acknowledged;
    private long received;
    private long confirmed;
    private TimeSpan? peerStamp;
    private TimeSpan heardAt;

    public long Session => session;

    /// <summary>When the two ends last heard each other for certain: the latest of our stamps that has come back.</summary>
    public TimeSpan Contact { get; private set; } = openedAt;

    public bool IsEstablished => peerStamp is not null;

    /// <summary>The bytes that the other end has not confirmed.</summary>
    public long Backlog => queued - acknowledged;

    public bool HasRoom => Backlog < WindowBytes;

    public Hangup Hangup => new(self, session, isClient);

    /// <summary>
    /// One of our moments on the other end's clock. It errs on the early side, by the time that a segment takes.
    /// </summary>
    public TimeSpan OnPeerClock(TimeSpan moment) => peerStamp.GetValueOrDefault() + (moment - heardAt);

    public void Send(byte[] note)
    {
        var length = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, note.Length);
        unsent.Enqueue(length);
        unsent.Enqueue(note);
        queued += length.Length + note.Length;
    }

    /// <summary>The notes that a segment completes.</summary>
    /// <exception cref="InvalidDataException">A segment before it was lost, or it is wrong.</exception>
    public List<byte[]> Receive(Segment segment, TimeSpan now)
    {
        if (segment.Offset != received || segment.Acknowledged > sent || segment.Echo > now)
            throw new InvalidDataException("A message was lost on the way.");
        (peerStamp, heardAt, Contact) = (segment.Stamp, now, Clock.Later(Contact, segment.Echo ?? Contact));
        (received, acknowledged) = (received + segment.Bytes.Length, Math.Max(acknowledged, segment.Acknowledged));
        unread.Write(segment.Bytes);

        List<byte[]> notes = [];
        var rest = unread.WrittenSpan;
        while (BinaryPrimitives.TryReadInt32LittleEndian(rest, out var length))
        {
            if (length is < 0 or > NoteBytes)
                throw new InvalidDataException("A message is too long.");
            if (rest.Length - sizeof(int) < length)
                break;
            notes.Add(rest.Slice(sizeof(int), length).ToArray());
            rest = rest[(sizeof(int) + length)..];
        }

        if (notes.Count > 0)
        {
            unread = new();
            unread.Write(rest);
        }

        return notes;
    }

    /// <summary>
    /// The segments to send now. With nothing to carry there is one only on a beat, or to keep the other end's window open.
    /// </summary>
    public List<Segment> Flush(TimeSpan now, bool isBeat)
    {
        List<Segment> segments = [];
        while (Math.Min(Math.Min(queued - sent, SegmentBytes), WindowBytes - (sent - acknowledged)) is var size and > 0)
            segments.Add(Cut((int)size, now));
        if (segments.Count == 0 && (isBeat || received - confirmed >= WindowBytes / 4))
            segments.Add(Cut(0, now));
        return segments;
    }

    private Segment Cut(int size, TimeSpan now)
    {
        var bytes = new byte[size];
        for (var filled = 0; filled < size;)
        {
            var first = unsent.Peek();
            var part = Math.Min(size - filled, first.Length - sentOfFirst);
            first.AsSpan(sentOfFirst, part).CopyTo(bytes.AsSpan(filled));
            (filled, sentOfFirst) = (filled + part, sentOfFirst + part);
            if (sentOfFirst == first.Length)
                (_, sentOfFirst) = (unsent.Dequeue(), 0);
        }

        (sent, confirmed) = (sent + size, received);
        return new(self, session, isClient, sent - size, received, now, peerStamp, bytes);
    }
}
