using System.Globalization;
using Multidrop.History.Codec;
using Multidrop.History.Storage;

namespace Multidrop.History.Queries;

/// <summary>Makes a tag's stored values into samples, with the unit and the labels that it had then.</summary>
internal sealed class SampleMaker(TagRow tag)
{
    private readonly OrderedDictionary<string, object?>? labels = tag.Labels is null ? null : Lines.Parse(tag.Labels);

    public Update ToUpdate(in StoredValue value) => value.Kind is ValueKind.State or ValueKind.Notice
        ? Lines.Restore(value)
        : new Sample(DateTimeOffset.FromUnixTimeMilliseconds(value.Time), tag.Device, tag.Name, value.ToObject())
        {
            Error = value.ToError(),
            Unit = tag.Unit,
            Label = labels is not null && WholeOf(value) is { } whole
                ? labels.GetValueOrDefault(whole.ToString(CultureInfo.InvariantCulture)) as string
                : null,
        };

    private static long? WholeOf(in StoredValue value) => value switch
    {
        { Kind: ValueKind.F64, Number: { } real } => double.IsInteger(real) && Math.Abs(real) < long.MaxValue ? (long)real : null,
        { Kind: ValueKind.U64, Bits: < 0 } or { Kind: >= ValueKind.F32 } => null,
        _ => value.Bits,
    };
}
