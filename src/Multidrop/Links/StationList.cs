namespace Multidrop.Links;

internal static class StationList
{
    /// <summary>It runs for every frame, so it allocates nothing.</summary>
    public static Station? Numbered(this IReadOnlyList<Station> stations, int number)
    {
        for (var i = 0; i < stations.Count; i++)
        {
            if (stations[i].Number == number)
                return stations[i];
        }

        return null;
    }
}
