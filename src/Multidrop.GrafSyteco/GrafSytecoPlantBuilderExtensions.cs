using Multidrop.GrafSyteco;

namespace Multidrop;

/// <summary>Adds this package's drivers to a plant.</summary>
public static class GrafSytecoPlantBuilderExtensions
{
    /// <summary>Adds the driver <c>graf-syteco</c>.</summary>
    public static PlantBuilder AddGrafSyteco(this PlantBuilder plant) => plant.AddDriver(new TelegramDriver());
}
