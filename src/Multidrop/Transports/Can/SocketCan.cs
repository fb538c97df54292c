using System.Net.Sockets;
using System.Runtime.InteropServices;
using Multidrop.Drivers;

namespace Multidrop.Transports;

/// <summary>Linux's raw CAN sockets, and the <c>struct can_frame</c> that they carry.</summary>
internal static class SocketCan
{
    /// <summary>
    /// The identifier and its flags in the machine's byte order, the length, three spare bytes, and eight of data.
    /// </summary>
    public const int FrameLength = 16;

    private const int LengthOffset = 4;
    private const int DataOffset = 8;
    private const uint ExtendedFlag = 1u << 31;
    private const uint RemoteFlag = 1u << 30;
    private const uint ErrorFlag = 1u << 29;

    private const short CanFamily = 29;
    private const int RawType = 3;
    private const int RawProtocol = 1;
    private const int ProtocolNotSupported = 93;
    private const int FamilyNotSupported = 97;

    public static Socket Open(string name)
    {
        var descriptor = Libc.Socket(CanFamily, RawType | Libc.CloseOnExec, RawProtocol);
        if (descriptor < 0)
            throw Explain(name, Libc.Error);
        var handle = new SafeSocketHandle(descriptor, ownsHandle: true);
        try
        {
            // Index 0, which stands for an unknown name, would bind to every interface.
            var index = Libc.InterfaceIndex(name);
            if (index == 0)
                throw Explain(name, Libc.NoSuchDevice);
            Span<byte> address = stackalloc byte[24];
            MemoryMarshal.Write(address, CanFamily);
            MemoryMarshal.Write(address[4..], index);
            return Libc.Bind(handle, address, address.Length) == 0 ? new(handle) : throw Explain(name, Libc.Error);
        }
        catch
        {
            handle.Dispose();
            throw;
        }
    }

    public static byte[] Encode(CanFrame frame)
    {
        var bytes = new byte[FrameLength];
        MemoryMarshal.Write(
            bytes, (uint)frame.Identifier | (frame.IsExtended ? ExtendedFlag : 0) | (frame.IsRemote ? RemoteFlag : 0));
        bytes[LengthOffset] = (byte)frame.Data.Length;
        if (!frame.IsRemote)
            frame.Data.Span.CopyTo(bytes.AsSpan(DataOffset));
        return bytes;
    }

    /// <summary>Null for an error report, a CAN FD frame or anything else that is not a classic frame.</summary>
    public static CanFrame? Decode(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length != FrameLength || bytes[LengthOffset] > CanBus.MostData)
            return null;
        var (header, length) = (MemoryMarshal.Read<uint>(bytes), bytes[LengthOffset]);
        var isRemote = (header & RemoteFlag) != 0;
        var frame = new CanFrame(
            (int)(header % ErrorFlag), isRemote ? new byte[length] : bytes.Slice(DataOffset, length).ToArray())
        {
            IsExtended = (header & ExtendedFlag) != 0,
            IsRemote = isRemote,
        };
        return (header & ErrorFlag) == 0 && CanBus.IsValid(frame) ? frame : null;
    }

    private static MultidropException Explain(string name, int error) => new(ErrorKind.LinkDown, error switch
    {
        FamilyNotSupported or ProtocolNotSupported =>
            $"This kernel has no SocketCAN, so {name} cannot be opened. Load it with 'sudo modprobe can_raw', or use slcan:PORT.",
        Libc.NoSuchDevice =>
            $"There is no CAN interface {name}. Plug in the adapter; 'ip link show type can' lists the interfaces.",
        _ => $"The CAN interface {name} cannot be opened ({Libc.Describe(error)}). Check it with 'ip -details link show {name}'.",
    });
}
