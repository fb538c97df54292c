using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Modbus;

/// <summary>One recorder's named data, as the read planner sees them.</summary>
internal sealed class NamedPoints
{
    private readonly Area identity;
    private readonly Area process;
    private readonly Dictionary<DataBlock, Region> blocks;

    public NamedPoints(LogoprintProtocol recorder)
    {
        identity = new Region(recorder, "device data", Map.IdentityEnd, null);
        process = new Region(recorder, "process data", Map.ProcessEnd - Map.SystemError, null);
        blocks = Map.Blocks.ToDictionary(block => block, block => new Region(recorder, block.Name, block.Length, block));
    }

    public DataPoint PointOf(RecorderField datum) => datum switch
    {
        { Block: { } block } => new PlainPoint(blocks[block], datum.Address - block.Data, datum),
        { Address: < Map.IdentityEnd } => new PlainPoint(identity, datum.Address, datum),
        { Address: Map.SystemError } => new PlainPoint(process, datum.Address, datum),
        _ => new ProcessPoint(process, datum),
    };

    /// <summary>A part of the memory without holes, so any two of its fields may be read together.</summary>
    private sealed class Region(LogoprintProtocol recorder, string name, int length, DataBlock? block) : Area
    {
        public override int MaxRead => length;

        public override int MaxGap => length;

        public override bool IsExclusive => block is not null;

        public override ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, int start, int count) => block is null
            ? recorder.ReadWordsAsync(session, start, count)
            : recorder.Handshake.ReadAsync(session, block, start, count);

        public override string Describe(int start, int count) =>
            Invariant($"{name}, hr:0x{start + (block?.Data ?? 0):X}[{count}]");

        /// <summary>A fetch adds three short exchanges, at the least.</summary>
        public override (int Frames, int Bytes) Cost(int count) => block is null ? (2, 13 + (2 * count)) : (8, 58 + (2 * count));

        public override bool IsAboutAddresses(MultidropException refusal) => false;
    }

    private sealed class PlainPoint(Area area, int start, RecorderField datum) : DataPoint(area, start, datum.Words)
    {
        public override bool IsNumeric => datum.IsNumeric;

        private int Number => (Start / Length) + 1;

        public override Reading Decode(ReadOnlySpan<byte> bytes) => datum.Decode(bytes);

        public override Operation? Write(object value) => datum.Block switch
        {
            var block when block == Map.DisplayTexts =>
                new WriteTexts([value as string ?? throw MultidropException.Invalid("A display text must be a string.")], Number),
            var block when block == Map.DisplayFlags && datum.IsNumeric =>
                new WriteMathsFlag(Pdu.Word(datum.Encode(value, 0), 0)),
            var block when block == Map.DisplayFlags => new WriteFlags([Values.ToBoolean(value)], Number),
            var block when block == Map.MathsValues => new WriteMaths([Values.ToSingle(value)], Number),
            _ => null,
        };
    }

    /// <summary>
    /// A system error voids all other process data, so each is read together with that word, which comes first.
    /// </summary>
    private sealed class ProcessPoint(Area area, RecorderField datum)
        : DataPoint(area, Map.SystemError, datum.Address + datum.Words - Map.SystemError)
    {
        public override bool IsNumeric => datum.IsNumeric;

        public override Reading Decode(ReadOnlySpan<byte> bytes)
        {
            if (Pdu.Word(bytes, 0) is var code and not 0)
                return Reading.Bad(RecorderErrors.SystemFailure(code));
            var reading = datum.Decode(bytes[^(2 * datum.Words)..]);
            return reading.Value is Map.OutOfRange && datum.Address is >= Map.Inputs and < Map.LogicInputs
                ? Reading.Bad(RecorderErrors.OutOfRange())
                : reading;
        }
    }
}
