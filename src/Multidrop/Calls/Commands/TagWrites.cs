using Multidrop.Drivers;

namespace Multidrop.Calls;

/// <summary>
/// Tags of one device that are written together. Every value is checked before the first is sent, and neighbours share a
/// request.
/// </summary>
internal sealed class TagWrites
{
    private readonly DeviceSlot slot;
    private readonly List<(TagInfo Tag, object Value)> values;
    private readonly List<string> powers;

    /// <exception cref="MultidropException">A value does not fit its tag, or two tags overlap.</exception>
    public TagWrites(DeviceSlot slot, List<(TagInfo Tag, object Value)> values)
    {
        (this.slot, this.values) = (slot, values);
        if (values.GroupBy(pair => pair.Tag.Name).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw MultidropException.Invalid($"{slot.Name}/{twice.Key} is given twice. Give each tag one value.");
        powers = [.. values.Select(pair => pair.Tag.Plan.Treatment.ScaleBy).OfType<string>().Distinct()];
        foreach (var (tag, value) in values.Where(pair => pair.Tag.Plan.Treatment.ScaleBy is not null))
            TagValue.CheckLimits(tag, value);
        Plan(values.Where(pair => pair.Tag.Plan.Treatment.ScaleBy is null), []);
    }

    public async Task<object?> RunAsync(DeviceHandle device, CancellationToken cancellation)
    {
        var factors = powers.Count == 0 ? [] : await ReadFactorsAsync(device, cancellation).ConfigureAwait(false);
        var steps = Plan(values, factors);
        for (var done = 0; done < steps.Count; done++)
        {
            try
            {
                await steps[done].Call.CallBoxedAsync(device, null, cancellation).ConfigureAwait(false);
            }
            catch (MultidropException failure) when (values.Count > 1)
            {
                throw Partly(failure, steps, done);
            }
            catch (OperationCanceledException cause) when (done > 0)
            {
                throw Partly(slot.Setup.Place(new(ErrorKind.Timeout, "The call was cancelled.", cause)), steps, done);
            }
        }

        return default(Done);
    }

    /// <summary>Once something is written, no kind may be given that says that the device is unchanged.</summary>
    private static MultidropException Partly(MultidropException failure, List<Step> steps, int done)
    {
        static string[] Names(IEnumerable<Step> some) => [.. some.SelectMany(step => step.Tags).Select(tag => tag.Name)];
        static string List(IEnumerable<Step> some) => some.Any() ? string.Join(", ", Names(some)) : "none";

        var partly = failure.As(
            done == 0 || failure.Kind == ErrorKind.Refused ? failure.Kind : ErrorKind.OutcomeUnknown,
            $"{failure.Reason} Written: {List(steps[..done])}. Failed: {List([steps[done]])}. " +
            $"Not sent: {List(steps[(done + 1)..])}.");
        partly.Written = Names(steps[..done]);
        return partly;
    }

    private static Operation? Join(Step first, Step second)
    {
        if (first.Point.Area != second.Point.Area)
            return null;
        if ((first.Write, second.Write) is (ChangeBits a, ChangeBits b) && a.Word == b.Word && (a.Mask & b.Mask) == 0)
            return new ChangeBits(a.Word, (ushort)(a.Mask | b.Mask), (ushort)(a.Bits | b.Bits));

        // A driver's named fields may share the place that they are read from, so only words and their bits are compared.
        var overlaps = second.Point.Start < first.End && (first.Point.Area.JoinsWrites || second.Write is ChangeBits);
        return overlaps
            ? throw MultidropException.Invalid(
                $"{first.Tags[^1].Path} and {second.Tags[0].Path} overlap, so one would undo the other. Write one of them.")
            : first.Point.Area.Join(first.Write, second.Write);
    }

    private async Task<Dictionary<string, double>> ReadFactorsAsync(DeviceHandle device, CancellationToken cancellation) =>
        (await device.CallAsync(new ReadAddresses(powers), null, cancellation).ConfigureAwait(false)).ToDictionary(
            sample => sample.Tag,
            sample => PowerOfTenPoint.Factor(sample.As<object>()) ?? throw slot.Setup.Place(PowerOfTenPoint.NoPower()));

    /// <summary>Each request goes when the last of its tags is due, so the caller's last tag is in the last request.</summary>
    private List<Step> Plan(IEnumerable<(TagInfo Tag, object Value)> some, Dictionary<string, double> factors)
    {
        List<Step> steps = [];
        var single = some.Select((pair, position) => StepOf(pair.Tag, pair.Value, position, factors)).ToList();
        foreach (var next in single.GroupBy(step => step.Point.Area).SelectMany(area => area.OrderBy(step => step.Point.Start)))
        {
            if (steps is [.., var last] && Join(last, next) is { } joined)
            {
                steps[^1] = new(
                    [.. last.Tags, .. next.Tags], last.Point, next.End, Math.Max(last.Position, next.Position), joined, joined);
            }
            else
            {
                steps.Add(next);
            }
        }

        return [.. steps.OrderBy(step => step.Position)];
    }

    private Step StepOf(TagInfo tag, object value, int position, Dictionary<string, double> factors)
    {
        var raw = TagValue.ToRaw(tag, value, tag.Plan.Treatment.ScaleBy is { } power ? factors[power] : null);
        try
        {
            var call = new WriteAddress(tag.Address, raw);
            OperationInfo.Of(typeof(WriteAddress)).Permit(call, slot.Protocol);
            var point = TagSource.Locate(slot.Protocol, tag.Address);
            return new([tag], point, point.Start + point.Length, position, point.Write(raw) ?? call, call);
        }
        catch (MultidropException error)
        {
            var asRaw = tag.Scale is null ? "" : $"{ValueText.Format(value)} is {ValueText.Format(raw)} in the device. ";
            throw error.As(error.Kind, $"{tag.Path}: {asRaw}{error.Reason}");
        }
    }

    /// <summary>One request: <paramref name="Write"/> is the driver's own form of <paramref name="Call"/>.</summary>
    private sealed record Step(TagInfo[] Tags, DataPoint Point, int End, int Position, Operation Write, Operation Call);
}
