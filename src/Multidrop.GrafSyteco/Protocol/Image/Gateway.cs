using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>
/// The two buffers in the status block. Each has a handshake word, a descriptor and four words of data, and carries a CAN frame
/// or, with the descriptor 0, a command for the panel itself.
/// </summary>
internal sealed class Gateway(ImageLayout layout)
{
    private const int ParameterCommand = (int)Code.WriteParam << 8;

    public byte[] FullMark => layout.Bytes(layout.IsDigsy ? 1 : 0xFFFF);

    /// <summary>The five words after the handshake.</summary>
    public byte[] Encode(CanFrame frame) =>
        layout.Bytes(
            [(frame.Identifier << 5) | frame.Data.Length, .. Pack([.. frame.Data.Span, .. new byte[8 - frame.Data.Length]])]);

    /// <summary>The five words after the handshake; null for a command that this controller's gateway does not have.</summary>
    public byte[]? Encode(Telegram command)
    {
        var bytes = command.Padded().ToBytes();
        int[]? words = command.Code switch
        {
            _ when layout.IsDigsy => Pack(bytes),
            Code.SetValue => [(int)command.Code, command.Word(1), command.Word(4), command.Word(6)],
            >= Code.MessageOn and <= Code.PrioPageOn => [(int)command.Code, command.Word(1), 0, 0],
            Code.WriteParam when command[1] < Parameters.MenuKeys => [ParameterCommand + command[1], command[2], 0, 0],
            Code.WriteParam when command[1] <= Parameters.AlarmOutput => Pack(bytes),
            _ => null,
        };
        return words is null ? null : layout.Bytes([0, .. words]);
    }

    /// <summary>The CAN frame in a whole buffer; null if it holds a command.</summary>
    public CanFrame? FrameIn(ReadOnlySpan<byte> buffer) => layout.Word(buffer, 1) is var descriptor and not 0
        ? new(descriptor >> 5, Unpack(buffer).AsMemory(0, Math.Min(8, descriptor & 0x0F)))
        : null;

    /// <summary>The command in a whole buffer whose descriptor is 0; null if it is none that the gateway has.</summary>
    public Telegram? CommandIn(ReadOnlySpan<byte> buffer)
    {
        var (kind, number) = (layout.Word(buffer, 2), layout.Word(buffer, 3));
        return kind switch
        {
            _ when layout.IsDigsy => Telegram.From(Unpack(buffer)),
            (int)Code.SetValue => Telegram.WithValue(Code.SetValue, number, layout.Value(buffer[8..12])),
            >= (int)Code.MessageOn and <= (int)Code.PrioPageOn => Telegram.WithNumber((Code)kind, number),
            >= ParameterCommand and < ParameterCommand + Parameters.MenuKeys when number <= byte.MaxValue =>
                new(Code.WriteParam, kind, number),
            ParameterCommand + Parameters.MenuKeys or ParameterCommand + Parameters.AlarmOutput => Telegram.From(Unpack(buffer)),
            _ => null,
        };
    }

    // A word holds the earlier byte in its high half, except on a DIGSYplus.
    private int[] Pack(byte[] data) =>
        [.. data.Chunk(2).Select(pair => layout.IsDigsy ? pair[0] | (pair[1] << 8) : (pair[0] << 8) | pair[1])];

    private byte[] Unpack(ReadOnlySpan<byte> buffer)
    {
        var data = new byte[8];
        for (var i = 0; i < data.Length; i++)
            data[i] = (byte)(layout.Word(buffer, 2 + (i / 2)) >> (i % 2 == 0 == layout.IsDigsy ? 0 : 8));
        return data;
    }
}
