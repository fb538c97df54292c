using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Multidrop.Mqtt.Tests;

/// <summary>A Modbus TCP device that lists every write. Its register 0 counts how often it has been read.</summary>
internal sealed class Plc : IDisposable
{
    /// <summary>Reads from here on are refused.</summary>
    public const int Missing = 1000;

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ushort[] registers = new ushort[Missing];
    private readonly ConcurrentQueue<(int, int)> writes = new();

    public Plc()
    {
        listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
                _ = ServeAsync(await listener.AcceptTcpClientAsync());
        });
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public int Count => this[0];

    public bool IsDown { get; set; }

    public bool RefusesReads { get; set; }

    public IReadOnlyCollection<(int Register, int Value)> Writes => writes;

    public int this[int register]
    {
        get => Volatile.Read(ref registers[register]);
        set => Volatile.Write(ref registers[register], (ushort)value);
    }

    public void Dispose() => listener.Dispose();

    private async Task ServeAsync(TcpClient client)
    {
        using var owned = client;
        var (stream, header) = (client.GetStream(), new byte[7]);
        while (true)
        {
            await stream.ReadExactlyAsync(header);
            var request = new byte[header[5] - 1];
            await stream.ReadExactlyAsync(request);
            if (IsDown)
                return;
            var reply = Answer(request);
            header[5] = (byte)(reply.Length + 1);
            await stream.WriteAsync((byte[])[.. header, .. reply]);
        }
    }

    private byte[] Answer(byte[] request)
    {
        int Word(int at) => BinaryPrimitives.ReadUInt16BigEndian(request.AsSpan(at));
        var (function, start, count) = (request[0], Word(1), Word(3));
        if (function == 3 && (RefusesReads || start + count > Missing))
            return [0x83, 2];
        if (function == 3)
        {
            if (start == 0)
                this[0]++;
            var words = Enumerable.Range(start, count).Select(register => this[register]);
            return [3, (byte)(2 * count), .. words.SelectMany(word => new[] { (byte)(word >> 8), (byte)word })];
        }

        int[] values = function == 6 ? [count] : [.. Enumerable.Range(0, count).Select(i => Word(6 + (2 * i)))];
        foreach (var (i, value) in values.Index())
        {
            this[start + i] = value;
            writes.Enqueue((start + i, value));
        }

        return request[..5];
    }
}
