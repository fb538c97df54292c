using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>The seven bytes of a logic record.</summary>
internal static class LogicCodec
{
    public const int MostTargets = 31;

    private const byte Inverted = 0x80;
    private const byte Marker = 0x40;
    private const byte NumberBits = 0x1F;
    private const byte Deleted = 0xFF;

    public static byte TargetByte(int target, bool isMarker) => (byte)(target | (isMarker ? Marker : 0));

    /// <summary>A record's target, whether it is inverted or not.</summary>
    public static byte TargetOf(ReadOnlySpan<byte> record) => (byte)(record[0] & (Marker | NumberBits));

    public static byte[] Deletion(byte target) => [target, Deleted, 0, 0, 0, 0, Deleted];

    public static bool IsAbsent(ReadOnlySpan<byte> record) =>
        (record[0] & NumberBits) == 0 || (record[1] == Deleted && record[6] == Deleted);

    public static bool IsValid(ReadOnlySpan<byte> record) =>
        record[1] >> 6 <= 1 && !record[2..5].ContainsAnyInRange<byte>(((int)LogicLink.AndNot + 1) << 5, byte.MaxValue);

    public static void Check(LogicRule rule)
    {
        Values.Require("The number of a rule's output or marker", rule.Target, 1, MostTargets);
        Values.Require("The delay", rule.OffDelay, 0, byte.MaxValue);
        Values.Require("The number of operands", rule.Operands.Count, 1, 4);
        foreach (var (index, operand) in rule.Operands.Index())
        {
            Values.Require("The number of an operand", operand.Number, 0, NumberBits + 1);
            if (!Enum.IsDefined(operand.Source) || !Enum.IsDefined(operand.Link)
                || (operand.Link == LogicLink.None) != (index == 0))
            {
                throw MultidropException.Invalid(
                    "Each operand of a rule needs a source, and each but the first a link such as And.");
            }
        }
    }

    /// <summary>The profile numbers operands 0 to 31, and does not say whether the first is 0 or 1.</summary>
    public static byte[] Encode(LogicRule rule, int firstOperand)
    {
        var record = new byte[7];
        record[0] = (byte)(TargetByte(rule.Target, rule.IsMarker) | (rule.IsInverted ? Inverted : 0));
        record[1] = (byte)(rule.OnFallingEdge ? 0x40 : 0);
        foreach (var (index, operand) in rule.Operands.Index())
        {
            Values.Require("The number of an operand", operand.Number, 1 - firstOperand, NumberBits + 1 - firstOperand);
            record[1 + index] |= (byte)(((int)operand.Link << 5) | (operand.Number - 1 + firstOperand));
            record[5] |= (byte)((int)operand.Source << (2 * index));
        }

        record[6] = (byte)rule.OffDelay;
        return record;
    }

    public static LogicRule? Decode(byte[] record, int firstOperand)
    {
        if (IsAbsent(record))
            return null;
        if (!IsValid(record))
        {
            throw new MultidropException(
                ErrorKind.BadFrame, "The logic record uses an edge or a link that the profile calls reserved.");
        }

        var operands =
            from index in Enumerable.Range(0, 4)
            let link = index == 0 ? LogicLink.None : (LogicLink)(record[1 + index] >> 5)
            where index == 0 || link != LogicLink.None
            let number = (record[1 + index] & NumberBits) + 1 - firstOperand
            select new LogicOperand((LogicSource)((record[5] >> (2 * index)) & 3), number, link);
        return new(record[0] & NumberBits, [.. operands])
        {
            IsMarker = (record[0] & Marker) != 0,
            IsInverted = (record[0] & Inverted) != 0,
            OnFallingEdge = record[1] >> 6 == 1,
            OffDelay = record[6],
        };
    }
}
