using System.Globalization;
using Multidrop.Drivers;
using Multidrop.Plans;

namespace Multidrop.Configuration;

/// <summary>
/// Checks the tags of a plant's devices. Most repeat another's, so equal plans and equal tables are made only once.
/// </summary>
internal sealed class TagPlanner(ProblemList plant)
{
    private readonly Dictionary<object, Meaning> meanings = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<TagTreatment> treatments = [];
    private readonly HashSet<TagPlan> plans = [];
    private readonly HashSet<TagTable> tables = [];

    public TagTable Plan(DeviceOptions device, DeviceProtocol protocol)
    {
        var every = protocol.Setup.Get(DeviceSettings.Every);
        var seen = new Dictionary<string, TagOptions>(device.Tags.Count);
        List<TagPlan> tags = new(device.Tags.Count);
        foreach (var tag in device.Tags)
        {
            plant.CheckName(tag);
            if (!seen.TryAdd(tag.Name, tag))
            {
                var place = ProblemList.PlaceOf(seen[tag.Name]);
                plant.Add(tag, "", $"Device '{device.Name}' already has a tag '{tag.Name}' ({place}). Rename one.");
            }

            if ((tag.ListedAddress is { } plain
                ? PlanListed(tag, plain, protocol, every) : Plan(tag, protocol, every, plant)) is { } plan)
            {
                tags.Add(Shared(plans, plan));
            }
        }

        return Shared(tables, new([.. tags]));
    }

    private static T Shared<T>(HashSet<T> known, T candidate)
    {
        if (known.TryGetValue(candidate, out var same))
            return same;
        known.Add(candidate);
        return candidate;
    }

    private static string? Text(SettingValues values, Setting<string> setting) =>
        values.Get(setting) is { Length: > 0 } text ? text : null;

    /// <summary>A row of a list keeps as many of its extra columns as make sense. Each of the others is a warning.</summary>
    private TagPlan? PlanListed(TagOptions row, string plainAddress, DeviceProtocol protocol, TimeSpan usualPeriod)
    {
        if (Try(row, out _) is { } whole)
            return whole;
        var extras = row.Values.Where(pair => !TagSettings.Dotted.Any(setting => setting.Name == pair.Key)).ToList();
        var kept = row with { Address = plainAddress, Values = row.Values.RemoveRange(extras.Select(pair => pair.Key)) };
        if (Plan(kept, protocol, usualPeriod, plant) is not { } plan || Try(kept, out _) is null)
            return null;

        // A named point takes no type, but a list may well state the one that it has.
        if (plan.Point.Type is not { } own || !row.Address.Equals($"{plainAddress}:{own}", StringComparison.OrdinalIgnoreCase))
            Keep(kept with { Address = row.Address }, "type");
        foreach (var column in extras.GroupBy(pair => pair.Key.Split('.')[0])
            .OrderBy(column => column.Key, StringComparer.Ordinal))
        {
            Keep(kept with { Values = kept.Values.SetItems(column) }, column.Key);
        }

        return plan;

        void Keep(TagOptions candidate, string column)
        {
            if (Try(candidate, out var why) is { } better)
                (kept, plan) = (candidate, better);
            else
                plant.Warn(ProblemList.PlaceOf(row, column), $"The {column} of '{row.Name}' is ignored. {why}");
        }

        TagPlan? Try(TagOptions candidate, out string? why)
        {
            var trial = new ProblemList();
            var result = Plan(candidate, protocol, usualPeriod, trial);
            why = trial.Told is [var first, ..] ? first.Message : null;
            return why is null ? result : null;
        }
    }

    private TagPlan? Plan(TagOptions tag, DeviceProtocol protocol, TimeSpan usualPeriod, ProblemList problems)
    {
        var (period, saysScale, treatment, notes) = MeaningOf(tag, problems);
        var source = new TagSource(tag.Address);
        var point = problems.Try(tag, "address", "", () =>
            notes.Access == TagAccess.Write ? source.Locate(protocol) : ReadPoints.Readable(protocol, source));
        if (point is not null && treatment.NoValue is not null)
            point = Locate(TagSettings.NoValue, source with { NoValue = treatment.NoValue });
        if (point is not null && treatment.ScaleBy is not null)
            point = Locate(TagSettings.ScaleBy, source with { ScaleBy = treatment.ScaleBy });
        if (point is null)
            return null;
        var facts = PointFacts.Of(point);
        if (!point.IsNumeric && (treatment.Scaling is not null || treatment.Deadband is not null))
            problems.Add(tag, "address", $"'{tag.Address}' is not a number, so it takes no scale, offset or deadband.");
        if (!point.IsNumeric && (notes.Min ?? notes.Max) is not null)
            problems.Add(tag, "address", $"'{tag.Address}' is not a number, so it takes no min or max.");
        if (notes.Access is TagAccess.Write or TagAccess.ReadWrite && !facts.IsWritable)
        {
            problems.Add(tag, TagSettings.Access.Name, $"'{tag.Address}' can only be read. Set access = read, or leave it out." +
                (tag.Address.Contains('.', StringComparison.Ordinal) ? " Bits of a word need bit-writes on their device." : ""));
        }

        var isOneValue = facts.Count is null && (point.IsNumeric || facts.Type == DataType.Bool);
        if (treatment.Alarms is not null && (!isOneValue || notes.Access == TagAccess.Write))
            problems.Add(tag, "address", "Only a tag that is polled, and is one number or bool, can have alarms.");
        var scaling = treatment.Scaling ?? (point.IsNumeric && saysScale ? new(1, 0) : null);
        treatment = Shared(treatments, treatment with { Every = period ?? usualPeriod, Scaling = scaling });
        return new(tag.Name, tag.Address, facts, treatment, notes);

        DataPoint? Locate(Setting setting, TagSource derived) =>
            problems.Try(tag, setting.Name, $"{setting.Name}: ", () => derived.Locate(protocol));
    }

    /// <summary>Settings with a mistake are read anew for each tag, so that each is told at its own place.</summary>
    private Meaning MeaningOf(TagOptions tag, ProblemList problems)
    {
        if (meanings.TryGetValue(tag.Values, out var known))
            return known;
        var mistakes = problems.Count;
        var values = new SettingValues(
            problems.Sift(tag, TagSettings.All, key => ProblemList.Unknown(key, TagSettings.All, ["address"])));
        var scaling = new Scaling(values.Get(TagSettings.Scale), values.Get(TagSettings.Offset));
        var notes = NotesOf(tag, values, problems);
        var meaning = new Meaning(
            values.Find(DeviceSettings.Every),
            values.Has(TagSettings.Scale) || values.Has(TagSettings.Offset),
            new(default, scaling is (1, 0) ? null : scaling, values.Get(TagSettings.Deadband) is var band and > 0 ? band : null)
            {
                NoValue = Text(values, TagSettings.NoValue),
                ScaleBy = Text(values, TagSettings.ScaleBy),
                Alarms = new AlarmPlanner(tag, notes.Labels, problems).Plan(values.Table(TagSettings.Alarms)),
            },
            notes);
        if (problems.Count == mistakes)
            meanings[tag.Values] = meaning;
        return meaning;
    }

    private static TagNotes NotesOf(TagOptions tag, SettingValues values, ProblemList problems)
    {
        var (min, max) = (values.Find(TagSettings.Min), values.Find(TagSettings.Max));
        if (min > max)
            problems.Add(tag, TagSettings.Min.Name, "min is greater than max, so nothing could be written. Swap them.");
        var access = values.Find(TagSettings.Access);
        return new(Text(values, TagSettings.Unit), Text(values, TagSettings.Description), access, min, max,
            LabelsOf(tag, values, problems));
    }

    private static Labels? LabelsOf(TagOptions tag, SettingValues values, ProblemList problems)
    {
        var labels = new SortedDictionary<long, string>();
        foreach (var (key, label) in values.Table(TagSettings.Labels))
        {
            var setting = $"{TagSettings.Labels.Name}.{key}";
            var number = problems.Try<object>(
                tag, setting, "labels: ", () => ValueText.Integer(key, long.MinValue, long.MaxValue));
            if (number is not long value)
                continue;
            if (label.Trim().Length == 0 || double.TryParse(label, CultureInfo.InvariantCulture, out _))
                problems.Add(tag, setting, $"The label '{label}' could not be told from a value in a write. Use a word.");
            else if (labels.Values.Contains(label, StringComparer.OrdinalIgnoreCase) || !labels.TryAdd(value, label))
                problems.Add(tag, setting, $"'{key} = {label}' repeats another label or its value. Give each its own.");
        }

        return labels.Count == 0 ? null : new(labels.AsReadOnly());
    }

    private sealed record Meaning(TimeSpan? Period, bool SaysScale, TagTreatment Treatment, TagNotes Notes);
}
