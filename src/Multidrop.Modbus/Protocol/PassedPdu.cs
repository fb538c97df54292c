namespace Multidrop.Modbus;

/// <summary>What can be known of another master's request from its PDU alone, which has at least one byte.</summary>
internal static class PassedPdu
{
    /// <summary>Enron Modbus keeps its registers of 16 bits here.</summary>
    private const int FirstNarrowRegister = 3001;
    private const int LastNarrowRegister = 3999;

    /// <summary>Whatever is not known to be a read counts as a write. Function 24 may empty its queue.</summary>
    public static bool IsRead(ReadOnlySpan<byte> pdu) => (Function)pdu[0] switch
    {
        Function.ReadExceptionStatus or Function.ReadEventCounter or Function.ReportServerId or Function.ReadFileRecord => true,
        Function.Diagnostics => SubFunctionOf(pdu) is { } subFunction && Pdu.OnlyReads(subFunction),
        Function.Encapsulated => pdu is [_, Pdu.Identification, ..],
        var function => function.IsRead(),
    };

    /// <summary>Null unless it is function 8.</summary>
    public static int? SubFunctionOf(ReadOnlySpan<byte> pdu) =>
        pdu is [(byte)Function.Diagnostics, _, _, ..] ? Pdu.Word(pdu, 1) : null;

    /// <summary>The run that it reads, or else the first address that it writes; null if it is no access to a table.</summary>
    public static TableRun? RunOf(ReadOnlySpan<byte> pdu, bool hasWideRegisters)
    {
        var function = (Function)pdu[0];
        if (!function.IsTableAccess() || pdu.Length < Pdu.ShortLength)
            return null;
        var address = Pdu.Word(pdu, 1);
        var isWide = hasWideRegisters && !function.IsAboutBits() && address is < FirstNarrowRegister or > LastNarrowRegister;
        return new(Table.Of(function).Read, address, function.IsRead() ? Pdu.Word(pdu, 3) : 1, isWide);
    }

    /// <summary>
    /// The exception that it earns from any station; null if it may be sent. A station would answer such a request with silence,
    /// or with a reply that cannot be matched, and that would cost everybody a timeout.
    /// </summary>
    public static byte? Objection(ReadOnlySpan<byte> pdu, bool isWide)
    {
        if (pdu[0] is 0 or >= Pdu.ExceptionFlag)
            return ExceptionCodes.IllegalFunction;
        if (pdu.Length > Pdu.MaxLength || (PduLength.OfRequest(pdu) ?? pdu.Length) != pdu.Length)
            return ExceptionCodes.IllegalValue;
        return (Function)pdu[0] switch
        {
            Function.ReadWriteRegisters =>
                ObjectionToRun([(byte)Function.ReadHoldingRegisters, .. pdu[1..Pdu.ShortLength]], isWide: false)
                ?? ObjectionToRun([(byte)Function.WriteRegisters, .. pdu[Pdu.ShortLength..]], isWide: false),

            // A single write is left alone: some relay boards take other values than on and off.
            var function => function.IsTableAccess() && !function.IsSingleWrite() ? ObjectionToRun(pdu, isWide) : null,
        };
    }

    private static byte? ObjectionToRun(ReadOnlySpan<byte> pdu, bool isWide) =>
        Access.Parse(pdu, isWide) is not { HasLegalCount: true } ? ExceptionCodes.IllegalValue
        : Pdu.Word(pdu, 1) + Pdu.Word(pdu, 3) > Pdu.AddressSpace ? ExceptionCodes.IllegalAddress
        : null;
}
