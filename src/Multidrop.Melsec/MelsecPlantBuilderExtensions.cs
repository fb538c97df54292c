using Multidrop.Melsec;

namespace Multidrop;

/// <summary>Adds this package's driver to a plant.</summary>
public static class MelsecPlantBuilderExtensions
{
    /// <summary>Adds the driver <c>melsec</c>.</summary>
    public static PlantBuilder AddMelsec(this PlantBuilder plant) => plant.AddDriver(new MelsecDriver());
}
