namespace Multidrop.Configuration.Files;

/// <summary>
/// Finds what HOCON would merge or replace without a word, though it is a block that was copied and not renamed.
/// </summary>
internal sealed class Definitions(HoconResolver resolver, Reading reading)
{
    /// <summary>
    /// Reports a link, device or tag that one object of one file defines twice, and gives the place that defines it.
    /// </summary>
    /// <param name="entry">All that was written under its name.</param>
    /// <param name="kind">What it is, for the message.</param>
    /// <param name="essential">The key that makes a block a definition rather than a change to one.</param>
    public Place Check(HoconEntry entry, string kind, string essential)
    {
        if (entry.Count == 1)
            return entry[0].Place;
        var earlier = new List<HoconField>();
        foreach (var field in entry)
        {
            if (field.Value is HoconNull)
                earlier.Clear();
            if (!Defines(field.Value, essential))
                continue;
            resolver.Spend(earlier.Count, field.Place);
            if (earlier.FindIndex(other => other.Scope.IsSameAs(field.Scope) && !Extends(field, other)) is var first and >= 0)
            {
                reading.Report(field.Place, $"The {kind} '{entry.Key}' is defined twice, here and at {earlier[first].Place}. " +
                    "Rename one, or remove it.");
            }

            earlier.Add(field);
        }

        return earlier.Count > 0 ? earlier[^1].Place : entry[0].Place;
    }

    /// <summary>Reports a second <c>tags-file</c> in one block, which would drop the first list.</summary>
    public void CheckTagsFile(HoconEntry entry)
    {
        foreach (var (first, second) in entry.Zip(entry.Skip(1)))
        {
            var replaces = second.Value is HoconText or HoconList { Appends: false } && first.Value is not HoconNull;
            if (replaces && first.Scope == second.Scope)
            {
                reading.Report(
                    second.Place, $"This replaces the tags-file at {first.Place}. To read both, write [a.csv, b.csv].");
            }
        }
    }

    private bool Defines(HoconNode written, string essential) => written switch
    {
        HoconBlock { IsDotted: true } => false,
        HoconConcatenation optional when optional.Parts.Any(part => part is HoconReference { IsOptional: true }) => false,
        _ => resolver.Resolve(written) switch
        {
            HoconObject value => resolver.Fields(value).Any(field => field.Key == essential),
            var value => value is HoconText,
        },
    };

    // As in: name = ${path.to.name} { ... }
    private bool Extends(HoconField later, HoconField earlier) =>
        resolver.Resolve(later.Value) is HoconObject whole && resolver.Resolve(earlier.Value) is HoconObject part
        && !part.Blocks.Except(whole.Blocks).Any();
}
