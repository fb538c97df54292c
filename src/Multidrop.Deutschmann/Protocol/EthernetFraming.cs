using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>
/// Finds the Ethernet gateway's records by their length. The controllers sit on a bus behind it and answer in their own time,
/// so a new connection proves nothing about a late reply.
/// </summary>
internal sealed class EthernetFraming : Framing
{
    public override string Name => "the Deutschmann Ethernet gateway's record";

    public override int MaxLength => EthernetRecord.RecordLength(Errors.Lowest - 1);

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception) => input switch
    {
        [not RecordFormat.Start, ..] or [_, < 2, ..] or [_, _, >= EthernetRecord.Controllers, ..] => Cut.Noise(1),
        [_, var length, var station, ..] when input.Length >= EthernetRecord.RecordLength(length) =>
            Cut.Reply(EthernetRecord.RecordLength(length), station),
        _ => Cut.Incomplete,
    };
}
