using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>A connection without procedure carries bare data. Over TCP, only an agreed length can give it frames.</summary>
internal sealed class RawFraming(Carrier carrier, int recordLength, int station) : Framing
{
    public override string Name => "MELSEC fixed buffers without procedure";

    public override int MaxLength => Dialect.MostRawBytes;

    public override ReplyMatching Matching => MelsecFraming.MatchingOn(carrier);

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception) => recordLength == 0
        ? Cut.Report(Math.Min(input.Length, MaxLength), station)
        : input.Length < recordLength ? Cut.Incomplete : Cut.Report(recordLength, station);
}
