using System.Collections.Concurrent;
using System.Text;
using System.Text.RegularExpressions;
using Multidrop.Drivers;

namespace Multidrop.Text;

/// <summary>What a pattern has found in a line.</summary>
/// <param name="Station">The station that the line names.</param>
/// <param name="Values">Each other named field: a double, a long or a string.</param>
/// <param name="Places">Where each named field stands.</param>
internal sealed record LineMatch(long? Station, IReadOnlyDictionary<string, object> Values, IReadOnlyList<FrameField> Places);

/// <summary>A line with fields in braces. It matches in linear time, whatever a device sends.</summary>
internal sealed class Pattern
{
    private const int MostFields = 32;
    private const int MostRemembered = 1024;
    private const int UsualFieldLength = 16;

    // An automaton is costly to build, and the devices of a plant share a few patterns.
    private static readonly ConcurrentDictionary<string, Pattern> Known = [];

    private readonly Regex expression;

    private Pattern(string text, List<string> literals, List<Field> fields)
    {
        (Text, Literals, Fields) = (text, literals, fields);
        ValueFields = fields.FindAll(field => field.Name is not (Field.Station or Field.Ignored));
        StationField = fields.Find(field => field.Name == Field.Station);
        var groups = fields.Select((field, i) => $"({field.Expression}){Regex.Escape(literals[i + 1])}");
        expression = new($@"\A{Regex.Escape(literals[0])}{string.Concat(groups)}\z", RegexOptions.NonBacktracking);
    }

    public string Text { get; }

    /// <summary>What stands before, between and behind the fields.</summary>
    public IReadOnlyList<string> Literals { get; }

    public IReadOnlyList<Field> Fields { get; }

    public IReadOnlyList<Field> ValueFields { get; }

    public Field? StationField { get; }

    public int UsualLength => Literals.Sum(literal => literal.Length) + Fields.Sum(one => one.Width ?? UsualFieldLength);

    public static Pattern Parse(string text)
    {
        if (Known.Count > MostRemembered)
            Known.Clear();
        return Known.GetOrAdd(text, TakeApart);
    }

    public LineMatch? Match(string line)
    {
        if (expression.Match(line) is not { Success: true } match)
            return null;
        var values = new Dictionary<string, object>();
        List<FrameField> places = [];
        foreach (var (i, field) in Fields.Index().Where(one => one.Item.Name != Field.Ignored))
        {
            var found = match.Groups[i + 1];
            if (field.Read(found.Value) is not { } value)
                return null;
            values[field.Name] = value;
            places.Add(new(found.Index, found.Length, field.Name, Values.Printable(Values.Format(value))));
        }

        values.Remove(Field.Station, out var station);
        return new(station as long?, values, places);
    }

    public string Format(Func<Field, object> valueOf) =>
        Literals[0] + string.Concat(Fields.Select((field, i) => field.Format(valueOf(field)) + Literals[i + 1]));

    private static Pattern TakeApart(string text)
    {
        List<string> literals = [];
        List<Field> fields = [];
        var literal = new StringBuilder();
        for (var at = 0; at < text.Length; at++)
        {
            if (text.AsSpan(at) is ['{', '{', ..] or ['}', '}', ..])
            {
                literal.Append(text[at++]);
            }
            else if (text[at] == '{' && text.IndexOf('}', at) is var end and > 0)
            {
                literals.Add(literal.ToString());
                literal.Clear();
                fields.Add(Field.Parse(text[(at + 1)..end]));
                at = end;
            }
            else
            {
                literal.Append(text[at] is '{' or '}' ? throw Unpaired() : text[at]);
            }
        }

        literals.Add(literal.ToString());
        Check(text, literals, fields);
        try
        {
            return new(text, literals, fields);
        }
        catch (NotSupportedException)
        {
            throw MultidropException.Invalid("It is too long to be matched. Pass over what is not needed with {_:text}.");
        }
    }

    private static MultidropException Unpaired() =>
        MultidropException.Invalid("A brace has no partner. For a brace itself, write two.");

    private static void Check(string text, List<string> literals, List<Field> fields)
    {
        if (text.Length is 0 or > LineFormat.LongestLine || fields.Count > MostFields || text.Any(letter => letter > '\xFF'))
        {
            throw MultidropException.Invalid(
                $"A pattern has 1 to {LineFormat.LongestLine} characters of Latin-1, and at most {MostFields} fields.");
        }

        if (fields.Where(field => field.Name != Field.Ignored).GroupBy(field => field.Name)
            .FirstOrDefault(same => same.Count() > 1)
            is { } twice)
        {
            throw MultidropException.Invalid($"It has two fields '{twice.Key}'. Rename one.");
        }

        for (var i = 1; i < fields.Count; i++)
        {
            var (first, second) = (fields[i - 1], fields[i]);
            var isUnitAfterNumber = first.Kind is FieldKind.Number or FieldKind.Integer && second.Kind == FieldKind.Text;
            if (literals[i].Length == 0 && first.Width is null && second.Width is null && !isUnitAfterNumber)
            {
                throw MultidropException.Invalid(
                    $"Nothing says where '{first.Name}' ends and '{second.Name}' begins. Give one a width, as in number(7).");
            }
        }
    }
}
