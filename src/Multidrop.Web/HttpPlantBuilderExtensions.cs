using Multidrop.Web.Serving;

namespace Multidrop;

/// <summary>Adds this package's extension to a plant.</summary>
public static class HttpPlantBuilderExtensions
{
    /// <summary>
    /// Serves the HTTP API and the live page on a port of their own, if the plant has the section <c>multidrop.http</c> or
    /// <paramref name="settings"/> are given. Until then nothing of ASP.NET Core is loaded.
    /// </summary>
    /// <param name="plant">The plant.</param>
    /// <param name="settings">The section's settings by dotted key, spelled as in a plant file. Those in a file win.</param>
    public static PlantBuilder AddHttp(this PlantBuilder plant, IReadOnlyDictionary<string, string>? settings = null) =>
        plant.AddExtension(new HttpExtension(), settings);
}
