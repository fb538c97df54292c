namespace Multidrop.Deutschmann;

/// <summary>
/// Joins a letter and its accent, which some systems save as two characters. <see cref="string.Normalize()"/> does nothing in a
/// program that runs without ICU.
/// </summary>
internal static class Accents
{
    private static readonly (char Mark, string Plain, string Accented)[] Latin1 =
    [
        ('\u0300', "AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
        ('\u0301', "AEIOUYaeiouy", "ÁÉÍÓÚÝáéíóúý"),
        ('\u0302', "AEIOUaeiou", "ÂÊÎÔÛâêîôû"),
        ('\u0303', "ANOano", "ÃÑÕãñõ"),
        ('\u0308', "AEIOUaeiou", "ÄËÏÖÜäëïöü"),
        ('\u030A', "Aa", "Åå"),
        ('\u0327', "Cc", "Çç"),
    ];

    public static string Compose(string text)
    {
        foreach (var (mark, plain, accented) in Latin1)
        {
            for (var i = 0; i < plain.Length; i++)
                text = text.Replace($"{plain[i]}{mark}", $"{accented[i]}", StringComparison.Ordinal);
        }

        return text;
    }
}
