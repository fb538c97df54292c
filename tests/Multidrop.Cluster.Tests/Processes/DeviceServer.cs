using System.Buffers.Binary;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Multidrop.Cluster.Tests;

/// <summary>
/// A serial device server with one Modbus RTU station behind it. It takes any number of connections, and records each as a
/// master. One thread does everything, and reads the old connections before it accepts a new one, so the order is the true one.
/// </summary>
internal sealed class DeviceServer : IDisposable
{
    /// <summary>A write to this register is carried out, but its reply is held back.</summary>
    public const int StallingRegister = 999;

    private const int FrameLength = 8;

    private readonly Socket listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly Lock gate = new();
    private readonly List<Master> masters = [];
    private readonly Dictionary<(int Register, int Value), int> writes = [];
    private readonly List<string> violations = [];
    private readonly Thread thread;
    private volatile bool isStopping;
    private (Master Master, byte[] Reply)? heldBack;

    public DeviceServer()
    {
        listener.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        listener.Listen();
        (thread = new(Run) { IsBackground = true }).Start();
    }

    public string Endpoint => $"tcp://{listener.LocalEndPoint}";

    public IReadOnlyList<string> Violations => Locked(() => violations.ToList());

    public IReadOnlyDictionary<(int Register, int Value), int> Writes => Locked(() => writes.ToDictionary());

    public int Connected => Locked(() => masters.Count(master => master.IsOpen));

    /// <summary>When the first poll came on a connection that was made after this timestamp.</summary>
    public long? FirstPollSince(long timestamp) =>
        Locked(() => masters.Where(master => master.ConnectedAt > timestamp).Min(master => master.FirstPollAt));

    /// <summary>
    /// The master's process is stopped, so it cannot close. It may stay connected beside the next, but must stay silent.
    /// </summary>
    public void ExcusePresentMaster() => Locked(() => masters[^1].IsExcused = true);

    public void SendHeldReply() =>
        Locked(() => heldBack is var (master, reply) ? master.Socket.Send(reply, SocketFlags.None, out _) : 0);

    public void Dispose()
    {
        isStopping = true;
        thread.Join();
        masters.ForEach(master => master.Socket.Dispose());
        listener.Dispose();
    }

    private static byte[] WithCrc(params byte[] frame)
    {
        var crc = 0xFFFF;
        foreach (var value in frame)
        {
            crc ^= value;
            for (var bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ ((crc & 1) * 0xA001);
        }

        return [.. frame, (byte)crc, (byte)(crc >> 8)];
    }

    private T Locked<T>(Func<T> read)
    {
        lock (gate)
            return read();
    }

    private void Run()
    {
        while (!isStopping)
        {
            List<Socket> ready = [listener, .. masters.Where(master => master.IsOpen).Select(master => master.Socket)];
            Socket.Select(ready, null, null, 100.Ms());
            lock (gate)
            {
                masters.ForEach(Read);
                if (!ready.Contains(listener))
                    continue;
                if (masters.Exists(master => master is { IsOpen: true, IsExcused: false }))
                    violations.Add($"{DateTime.UtcNow:mm:ss.fff}: master {masters.Count} connected while another was.");
                masters.Add(new(listener.Accept()));
            }
        }
    }

    private void Read(Master master)
    {
        while (master.IsOpen && master.Socket.Poll(0, SelectMode.SelectRead))
        {
            var count = master.Socket.Receive(master.Frame.AsSpan(master.Length), SocketFlags.None, out _);
            (master.IsOpen, master.Length) = (count > 0, (master.Length + count) % FrameLength);
            if (count == 0)
                master.Socket.Close();
            else if (master != masters[^1])
                violations.Add($"{DateTime.UtcNow:mm:ss.fff}: master {masters.IndexOf(master)} sent after the next had connected.");
            if (count > 0 && master.Length == 0)
                Serve(master, master.Frame);
        }
    }

    private void Serve(Master master, byte[] frame)
    {
        var (register, value) =
            (BinaryPrimitives.ReadUInt16BigEndian(frame.AsSpan(2)), BinaryPrimitives.ReadUInt16BigEndian(frame.AsSpan(4)));
        if (frame[1] == 3)
        {
            master.FirstPollAt ??= Stopwatch.GetTimestamp();
            master.Socket.Send(WithCrc([frame[0], 3, (byte)(2 * value), .. new byte[2 * value]]), SocketFlags.None, out _);
            return;
        }

        writes[(register, value)] = writes.GetValueOrDefault((register, value)) + 1;
        if (register == StallingRegister)
            heldBack = (master, [.. frame]);
        else
            master.Socket.Send(frame, SocketFlags.None, out _);
    }

    private sealed class Master(Socket socket)
    {
        public Socket Socket => socket;

        public long ConnectedAt { get; } = Stopwatch.GetTimestamp();

        public long? FirstPollAt { get; set; }

        public bool IsOpen { get; set; } = true;

        public bool IsExcused { get; set; }

        public byte[] Frame { get; } = new byte[FrameLength];

        public int Length { get; set; }
    }
}
