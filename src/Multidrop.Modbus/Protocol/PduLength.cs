namespace Multidrop.Modbus;

/// <summary>
/// The length of the PDU that some bytes begin, as far as they tell: a result beyond the bytes at hand may still grow.
/// Null where no PDU that the standard describes begins so.
/// </summary>
internal static class PduLength
{
    public const int Exception = 2;
    public const int MaskWrite = 7;

    /// <summary>Function, MEI type, read code, conformity, more follows, next object, and the number of objects.</summary>
    public const int IdentificationHeader = 7;

    public static int? OfRequest(ReadOnlySpan<byte> pdu) => (Function)pdu[0] switch
    {
        Function.ReadExceptionStatus or Function.ReadEventCounter or Function.ReportServerId => 1,
        Function.ReadFifo => 3,
        Function.MaskWriteRegister => MaskWrite,
        Function.ReadFileRecord or Function.WriteFileRecord => Counted(pdu, countAt: 1),
        Function.WriteCoils or Function.WriteRegisters => Counted(pdu, countAt: 5),
        Function.ReadWriteRegisters => Counted(pdu, countAt: 9),
        Function.Encapsulated => pdu is [_] or [_, Pdu.Identification, ..] ? 4 : null,
        var function => function.IsKnown() ? Pdu.ShortLength : null,
    };

    public static int? OfReply(ReadOnlySpan<byte> pdu) =>
        pdu.Length < 2 ? 2 : Bounded((Function)(pdu[0] & ~Pdu.ExceptionFlag) switch
        {
            var function when !function.IsKnown() => null,
            _ when pdu[0] >= Pdu.ExceptionFlag => Exception,
            Function.ReadCoils or Function.ReadDiscreteInputs => pdu[1] is > 0 and <= 250 ? 2 + pdu[1] : null,
            Function.ReadHoldingRegisters or Function.ReadInputRegisters or Function.ReadWriteRegisters =>
                pdu[1] > 0 && pdu[1] % 2 == 0 ? 2 + pdu[1] : null,
            Function.ReadExceptionStatus => 2,
            Function.ReportServerId or Function.ReadFileRecord or Function.WriteFileRecord => 2 + pdu[1],
            Function.MaskWriteRegister => MaskWrite,
            Function.ReadFifo => pdu[1] == 0 ? Counted(pdu, countAt: 2) : null,
            Function.Encapsulated => pdu[1] == Pdu.Identification ? OfObjects(pdu) : null,
            _ => Pdu.ShortLength,
        });

    private static int? Bounded(int? length) => length <= Pdu.MaxLength ? length : null;

    private static int Counted(ReadOnlySpan<byte> pdu, int countAt) => countAt + 1 + (pdu.Length > countAt ? pdu[countAt] : 0);

    /// <summary>Each object is its number, its length and its bytes.</summary>
    private static int OfObjects(ReadOnlySpan<byte> pdu)
    {
        var length = IdentificationHeader;
        var objects = pdu.Length < IdentificationHeader ? 0 : pdu[IdentificationHeader - 1];
        for (var i = 0; i < objects && length <= pdu.Length; i++)
            length = Counted(pdu, countAt: length + 1);
        return length;
    }
}
