namespace Multidrop.Product.Tests;

internal static class Rule
{
    /// <summary>Fails with every breach in full, where <c>Assert.Empty</c> would show the beginnings of five.</summary>
    public static void Holds(string rule, IEnumerable<string> breaches)
    {
        var found = string.Join('\n', breaches);
        Assert.True(found.Length == 0, $"{rule}:\n{found}");
    }
}
