using System.Buffers.Binary;
using System.Buffers.Text;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Google.Protobuf;

namespace Multidrop.Benchmarks;

/// <summary>Modbus TCP devices whose every register holds the time of its reply, so that a subscriber can tell its age.</summary>
internal sealed class ClockDevices : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private long served;

    public ClockDevices()
    {
        listener.Start(4096);
        _ = Task.Run(async () =>
        {
            while (true)
                _ = ServeAsync(await listener.AcceptSocketAsync());
        });
    }

    /// <summary>In tenths of a millisecond. It wraps after 6.5 s.</summary>
    public static ushort Now => (ushort)(Stopwatch.GetTimestamp() / (Stopwatch.Frequency / 10_000));

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    /// <summary>The number of values so far.</summary>
    public long Served => Interlocked.Read(ref served);

    public void Dispose() => listener.Dispose();

    private async Task ServeAsync(Socket socket)
    {
        socket.NoDelay = true;
        await using var stream = new NetworkStream(socket, ownsSocket: true);
        var frame = new byte[260];
        while (true)
        {
            await stream.ReadExactlyAsync(frame.AsMemory(0, 12));
            var (count, now) = (frame[11], Now);
            frame[5] = (byte)(3 + (2 * count));
            frame[8] = (byte)(2 * count);
            for (var register = 0; register < count; register++)
                BinaryPrimitives.WriteUInt16BigEndian(frame.AsSpan(9 + (2 * register)), now);
            await stream.WriteAsync(frame.AsMemory(0, 9 + (2 * count)));
            Interlocked.Add(ref served, count);
        }
    }
}

/// <summary>A subscriber to everything, which counts the good values of both formats and takes little of the machine.</summary>
internal sealed class ValueCounter : IDisposable
{
    private readonly Socket socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private List<double> delays = [];
    private long live;
    private long historical;
    private long lastHistoricalAt;

    public long Live => Interlocked.Read(ref live);

    public long Historical => Interlocked.Read(ref historical);

    public long LastHistoricalAt => Interlocked.Read(ref lastHistoricalAt);

    /// <summary>The age of each live value since the last call, in milliseconds.</summary>
    public List<double> TakeDelays()
    {
        lock (socket)
            return Interlocked.Exchange(ref delays, []);
    }

    public async Task SubscribeAsync(int port)
    {
        for (var tries = 0; !await IsListeningAsync(port); tries++)
            await Task.Delay(tries < 1000 ? 5 : throw new TimeoutException("mosquitto does not listen."));
        socket.Connect(IPAddress.Loopback, port);

        // CONNECT for MQTT 3.1.1 without a keep-alive, and SUBSCRIBE to # at QoS 0.
        socket.Send(Convert.FromHexString("100D00044D51545404020000000163" + "8206000100012300"));
        new Thread(Receive) { IsBackground = true }.Start();
    }

    public void Dispose() => socket.Dispose();

    private static async Task<bool> IsListeningAsync(int port)
    {
        using var probe = new TcpClient();
        await probe.ConnectAsync("127.0.0.1", port).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return probe.Connected;
    }

    private void Receive()
    {
        var body = new byte[1 << 20];
        try
        {
            using var reader = new BinaryReader(new BufferedStream(new NetworkStream(socket), 1 << 18));
            while (true)
            {
                var (isPublication, length) = (reader.ReadByte() >> 4 == 3, reader.Read7BitEncodedInt());
                reader.BaseStream.ReadExactly(body, 0, length);
                if (!isPublication)
                    continue;
                var start = 2 + BinaryPrimitives.ReadUInt16BigEndian(body);
                lock (socket)
                {
                    if (body.AsSpan(2).StartsWith("spBv1.0/works/DDATA"u8))
                        CountMetrics(new(body, start, length - start));
                    else if (body.AsSpan(2).StartsWith("multidrop/"u8))
                        CountLines(body.AsSpan(start..length));
                }
            }
        }
        catch (Exception end) when (end is IOException or ObjectDisposedException)
        {
            // The measurement is over.
        }
    }

    private void CountLines(ReadOnlySpan<byte> json)
    {
        var now = ClockDevices.Now;
        while (json.IndexOf("\"value\":"u8) is var at and >= 0)
        {
            json = json[(at + 8)..];
            if (Utf8Parser.TryParse(json, out ushort value, out _))
                Count(now, value, json[..json.IndexOf((byte)'}')].EndsWith("true"u8));
        }
    }

    private void CountMetrics(CodedInputStream payload)
    {
        const uint Metric = (2 << 3) | 2, IsHistorical = 5 << 3, IntValue = 10 << 3;
        var now = ClockDevices.Now;
        for (uint field; (field = payload.ReadTag()) != 0;)
        {
            if (field != Metric)
            {
                payload.SkipLastField();
                continue;
            }

            var (end, isHistorical) = (payload.ReadLength() + payload.Position, false);
            while (payload.Position < end)
            {
                field = payload.ReadTag();
                isHistorical |= field == IsHistorical;
                if (field == IntValue)
                    Count(now, (ushort)payload.ReadUInt32(), isHistorical);
                else
                    payload.SkipLastField();
            }
        }
    }

    private void Count(ushort now, ushort value, bool isHistorical)
    {
        if (isHistorical)
        {
            Interlocked.Increment(ref historical);
            Interlocked.Exchange(ref lastHistoricalAt, Stopwatch.GetTimestamp());
            return;
        }

        Interlocked.Increment(ref live);
        delays.Add((ushort)(now - value) / 10.0);
    }
}
