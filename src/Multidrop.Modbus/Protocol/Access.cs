namespace Multidrop.Modbus;

/// <summary>A request taken apart. <paramref name="Values"/> holds words as they came, or one byte for each bit.</summary>
internal sealed record Access(Function Function, int Address, int Count, byte[] Values)
{
    /// <summary>Null if the lengths inside contradict each other, or a single coil is neither on nor off.</summary>
    public static Access? Parse(ReadOnlySpan<byte> pdu, bool hasWideRegisters = false)
    {
        if (!((Function)pdu[0]).IsTableAccess() || PduLength.OfRequest(pdu) != pdu.Length)
            return null;
        var function = (Function)pdu[0];

        // A register of 32 bits is kept as two words.
        var words = hasWideRegisters && !function.IsAboutBits() ? 2 : 1;
        var (address, count) = (words * Pdu.Word(pdu, 1), words * Pdu.Word(pdu, 3));
        return function switch
        {
            _ when function.IsRead() => new(function, address, count, []),
            Function.WriteRegister => words == 1 ? new(function, address, 1, pdu[3..].ToArray()) : null,
            Function.WriteCoil => count is 0 or Pdu.CoilOn ? new(function, address, 1, [count == 0 ? (byte)0 : (byte)1]) : null,
            _ when pdu[Pdu.ShortLength] != function.DataBytes(count) => null,
            _ => new(function, address, count, function.IsAboutBits() ? Pdu.UnpackBits(pdu[6..], count) : pdu[6..].ToArray()),
        };
    }

    public static byte[] Refusal(ReadOnlySpan<byte> pdu, int code) => [(byte)(pdu[0] | Pdu.ExceptionFlag), (byte)code];

    public static byte[] Acknowledgement(ReadOnlySpan<byte> pdu) => pdu[..Pdu.ShortLength].ToArray();

    /// <summary>Whether its count is one that the standard allows in a request.</summary>
    public bool HasLegalCount => Count > 0 && Count <= (Function.IsAboutBits(), Function.IsRead()) switch
    {
        (true, true) => ModbusSettings.MostBitsRead,
        (true, false) => ModbusSettings.MostBitsWritten,
        (false, true) => ModbusSettings.MostWordsRead,
        (false, false) => ModbusSettings.MostWordsWritten,
    };

    public int ValueAt(int index) => Function.IsAboutBits() ? Values[index] : Pdu.Word(Values, 2 * index);

    /// <summary>The reply to a read, from the value at each address.</summary>
    public byte[] Reply(Func<int, int> valueAt)
    {
        var reply = new byte[2 + Function.DataBytes(Count)];
        (reply[0], reply[1]) = ((byte)Function, (byte)(reply.Length - 2));
        for (var i = 0; i < Count; i++)
        {
            if (Function.IsAboutBits())
                reply[2 + (i / 8)] |= (byte)((valueAt(Address + i) & 1) << (i % 8));
            else
                Pdu.SetWord(reply, 2 + (2 * i), valueAt(Address + i));
        }

        return reply;
    }
}
