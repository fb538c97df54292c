using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>
/// Finds a master panel's requests. Whatever is not one is passed over up to the next pause, and an ENQ counts only between two
/// pauses: one in noise or in a damaged write would get an ACK, which the panel would take for its write's.
/// </summary>
internal sealed class MasterFraming(MasterWire wire, TimeSpan characterTime) : Framing
{
    public override string Name => wire.Name;

    public override int MaxLength => wire.MaxLength;

    public override TimeSpan QuietTime => base.QuietTime + (2 * characterTime);

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception)
    {
        if (input is [MasterWire.Enq] && reception.IsQuiet)
            return Cut.Report(1);
        var isRequest = input[0] == MasterWire.Stx;
        if (isRequest && wire.Measure(input) is { } length && input.Length >= length
            && wire.ParseRequest(input[..length]) is not null)
        {
            return Cut.Report(length);
        }

        if (!reception.IsQuiet && input.Length < MaxLength)
            return Cut.Incomplete;

        // A damaged request is reported too, so that it gets its NAK.
        return isRequest ? Cut.Report(input.Length) : Cut.Noise(input.Length);
    }
}
