using Multidrop.Deutschmann;

namespace Multidrop;

/// <summary>Adds this package's driver to a plant.</summary>
public static class DeutschmannPlantBuilderExtensions
{
    /// <summary>Adds the driver <c>deutschmann</c>, for LOCON and ROTARNOCK cam controllers.</summary>
    public static PlantBuilder AddDeutschmann(this PlantBuilder plant) => plant.AddDriver(new DeutschmannDriver());
}
