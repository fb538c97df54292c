using Multidrop.Drivers;

namespace Multidrop.Serving;

internal static class Zones
{
    /// <exception cref="MultidropException">This machine knows no such zone.</exception>
    public static TimeZoneInfo Find(string name) =>
        name.Length <= 64 && name.All(letter => char.IsAsciiLetterOrDigit(letter) || "/_+- .()".Contains(letter))
        && !name.Contains("..", StringComparison.Ordinal) && TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone)
            ? zone
            : throw MultidropException.Invalid(
                $"This machine knows no time zone '{Values.Printable(name)}'. Write UTC, or a name such as Europe/Berlin.");
}
