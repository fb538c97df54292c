using System.Globalization;

namespace Multidrop.Deutschmann;

/// <summary>
/// The parameter bytes of a request or reply. A field is <c>NAME</c> for one byte, <c>NAME:N</c> for N, or <c>NAME:*N</c> for one
/// to N. Those after a bar may be missing.
/// </summary>
internal sealed class Layout
{
    public Layout(string text)
    {
        Fields = [.. Words(text.Replace('|', ' ')).Select(word => (word.Split(':')[0], LengthOf(word)))];
        Least = Words(text.Split('|')[0]).Sum(word => word.Contains('*', StringComparison.Ordinal) ? 1 : LengthOf(word));
        Most = Fields.Sum(field => field.Length);
    }

    public IReadOnlyList<(string Name, int Length)> Fields { get; }

    public int Least { get; }

    public int Most { get; }

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static int LengthOf(string word) =>
        word.Split(':') is [_, var length] ? int.Parse(length.TrimStart('*'), CultureInfo.InvariantCulture) : 1;
}
