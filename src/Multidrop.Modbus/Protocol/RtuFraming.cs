using Multidrop.Drivers;

namespace Multidrop.Modbus;

/// <summary>
/// Finds RTU replies by length and CRC. Silence cannot mark their ends: USB adapters and device servers add pauses of their own.
/// </summary>
internal sealed class RtuFraming(DeviceSetup line) : Framing
{
    /// <summary>Above 19,200 baud the standard fixes the silence at this, instead of 3.5 characters.</summary>
    private static readonly TimeSpan FastSilence = TimeSpan.FromMicroseconds(1750);

    public override string Name => "Modbus RTU";

    public override int MaxLength => Pdu.MaxLength + Envelope.Rtu.Overhead;

    public override TimeSpan Silence =>
        line.Baud > 19200 ? FastSilence : TimeSpan.FromTicks(((7 * line.CharacterTime.Ticks) + 1) / 2);

    public override TimeSpan QuietTime => base.QuietTime + (4 * line.CharacterTime);

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception)
    {
        if (input[0] == 0)
            return Cut.Noise(1);
        var length = input.Length < 3 ? int.MaxValue : Pdu.ReplyLength(input[1], input[2]) + Envelope.Rtu.Overhead;
        if (length is not { } known)
            return Cut.Noise(1);
        if (input.Length < known)
            return !reception.IsQuiet || IsExpected(input, reception) ? Cut.Incomplete : Cut.Noise(1);
        if (Envelope.HasGoodCrc(input[..known]))
            return Cut.Reply(known, input[0]);
        return reception.Awaited is ModbusRequest awaited && awaited.BeginsReply(input) ? Cut.Damaged(1) : Cut.Noise(1);
    }

    // A reply that is expected may pause for long, and its data must not be searched for frames meanwhile.
    private static bool IsExpected(ReadOnlySpan<byte> start, Reception reception)
    {
        foreach (var request in reception.Owed.Append(reception.Awaited))
        {
            if (request is ModbusRequest asked && asked.BeginsReply(start))
                return true;
        }

        return false;
    }
}
