using System.Net.Sockets;
using Multidrop.Drivers;

namespace Multidrop.Transports;

/// <summary>How the system probes a TCP peer that has been silent for a while.</summary>
internal readonly record struct TcpKeepAlive(int IdleSeconds)
{
    private const int Probes = 3;
    private const int LongestIdleSeconds = short.MaxValue;
    private const int UserTimeoutOption = 18;

    /// <summary>After this long a silence, a peer that has vanished is given up.</summary>
    public TimeSpan Patience => TimeSpan.FromSeconds(IdleSeconds + (Probes * IntervalSeconds));

    /// <summary>Windows has it since version 1703. Server 2016 is older, and always sends ten probes.</summary>
    private static bool HasProbeCount => !OperatingSystem.IsWindows() || OperatingSystem.IsWindowsVersionAtLeast(10, 0, 15063);

    private int IntervalSeconds => Math.Max(1, IdleSeconds / Probes);

    /// <summary>Null if it is switched off.</summary>
    public static TcpKeepAlive? Of(LinkSetup link) => link.Get(LinkSettings.KeepAlive) is { Ticks: > 0 } idle
        ? new((int)Math.Min(Math.Ceiling(idle.TotalSeconds), LongestIdleSeconds))
        : null;

    public void ApplyTo(Socket socket)
    {
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, IdleSeconds);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, IntervalSeconds);
        if (HasProbeCount)
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveRetryCount, Probes);

        // Keep-alive rests while sent bytes are unacknowledged, and Linux would repeat those for a quarter of an hour.
        if (OperatingSystem.IsLinux())
        {
            var milliseconds = (int)Patience.TotalMilliseconds;
            socket.SetRawSocketOption((int)ProtocolType.Tcp, UserTimeoutOption, BitConverter.GetBytes(milliseconds));
        }
    }
}
