namespace Multidrop.Web.Api;

/// <summary>The routes that tell what the plant has recorded. Whoever may view may ask them.</summary>
internal static class HistoryRoutes
{
    public static void Map(ApiRoutes routes, Plant plant)
    {
        ArgumentNullException.ThrowIfNull(routes);
        ArgumentNullException.ThrowIfNull(plant);
    }
}
