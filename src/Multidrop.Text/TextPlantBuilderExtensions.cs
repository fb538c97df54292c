using Multidrop.Text;

namespace Multidrop;

/// <summary>Adds this package's driver to a plant.</summary>
public static class TextPlantBuilderExtensions
{
    /// <summary>Adds the driver <c>text</c>.</summary>
    public static PlantBuilder AddText(this PlantBuilder plant) => plant.AddDriver(new TextDriver());
}
