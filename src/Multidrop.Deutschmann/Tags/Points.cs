using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>A live value, as one of the commands that have it reads it.</summary>
/// <param name="source">The command.</param>
/// <param name="shown">What the point shows.</param>
/// <param name="signal">One output or input, counted from 1.</param>
/// <param name="count">The first so many outputs or inputs; with neither, all of them.</param>
internal sealed class LivePoint(Source source, Field shown, int? signal = null, int? count = null) : Point(source, 0, 1)
{
    public Field Field => shown;

    public override bool IsNumeric => shown < Field.ProgrammingEnabled;

    public LivePoint From(Source other) => new(other, shown, signal, count);

    public override Reading Decode(ReadOnlySpan<byte> bytes)
    {
        if (shown < Field.Outputs)
        {
            return Snapshot.NumberIn(bytes, shown) is { } number
                ? Reading.Good(IsNumeric ? number : number != 0)
                : Reading.Bad(new(ErrorKind.Refused, "The process data hold a fault or an error in this value's place."));
        }

        var signals = Snapshot.SignalsIn(bytes);
        if ((signal ?? count ?? 1) > signals.Length)
        {
            return Reading.Bad(
                new(ErrorKind.Refused, $"The controller reports only {signals.Length} {Spelling.Kebab($"{shown}")}."));
        }

        return signal is { } one ? Reading.Good(signals[one - 1]) : Reading.Good(signals[..(count ?? signals.Length)]);
    }

    public override Operation? Write(object value) => shown switch
    {
        Field.Program => new SelectProgram(Values.ToInteger(value, 0, (int)byte.MaxValue)),
        Field.Axis => new SelectAxis(Values.ToInteger(value, 1, (int)byte.MaxValue)),
        _ => null,
    };
}

internal sealed class ParameterPoint(Area area, Parameter parameter, Selector selector, bool isSigned)
    : Point(area, (int)parameter.Id, 1)
{
    public override bool IsNumeric => !parameter.IsText;

    public override bool IsReadable => !parameter.IsAction;

    public override Reading Decode(ReadOnlySpan<byte> bytes) => parameter.IsText ? Reading.Good(Bytes.Text(bytes))
        : isSigned ? Reading.Good((int)Bytes.Number(bytes))
        : Reading.Good(Bytes.Number(bytes));

    public override Operation? Write(object value) => selector != Selector.Current || parameter.IsText ? null : new WriteParameter(
        parameter.Name, isSigned
            ? (uint)Values.ToInteger(value, int.MinValue, int.MaxValue)
            : Values.ToInteger(value, 0u, uint.MaxValue));
}
