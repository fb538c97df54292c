using System.Text.Json;

namespace Multidrop.GrafSyteco;

internal static class Spelling
{
    /// <summary>An enumeration's member as events and the command line spell it.</summary>
    public static string Of<T>(T choice)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());
}
