using System.Text.Json;

namespace Multidrop.Deutschmann;

internal static class Spelling
{
    public static string Kebab(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    /// <summary>A time in whole units, so that no decimal mark depends on a reader's country.</summary>
    public static string Time(TimeSpan time) => time.Ticks % TimeSpan.TicksPerMillisecond == 0
        ? FormattableString.Invariant($"{time.Ticks / TimeSpan.TicksPerMillisecond} ms")
        : FormattableString.Invariant($"{time.TotalMicroseconds} us");
}
