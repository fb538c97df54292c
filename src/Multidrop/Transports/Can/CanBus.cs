using Multidrop.Drivers;

namespace Multidrop.Transports;

/// <summary>What holds for a classic CAN frame with any adapter.</summary>
internal static class CanBus
{
    public const int MostData = 8;

    public static bool IsValid(CanFrame frame) =>
        frame.Data.Length <= MostData && (uint)frame.Identifier < 1u << (frame.IsExtended ? 29 : 11);

    /// <summary>
    /// The frame that a driver has given as bytes. An adapter would cut a wrong one to fit, and so reach another node.
    /// </summary>
    public static CanFrame Outgoing(ReadOnlySpan<byte> bytes) => CanFrame.FromBytes(bytes) is { } frame && IsValid(frame)
        ? frame
        : throw MultidropException.Invalid($"The driver has sent {Words.Hex(bytes, 16)}, which is not a CAN frame.");

    /// <summary>
    /// Its longest time on the bus, with every stuff bit. Sending no faster keeps an adapter's few buffers from
    /// overflowing.
    /// </summary>
    public static TimeSpan WireTime(CanFrame frame, int bitrate)
    {
        var bits = (frame.IsExtended ? 80 : 55) + (frame.IsRemote ? 0 : 10 * frame.Data.Length);
        return TimeSpan.FromTicks(TimeSpan.TicksPerSecond * bits / bitrate);
    }
}
