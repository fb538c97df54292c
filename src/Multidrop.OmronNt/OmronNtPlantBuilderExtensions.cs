using Multidrop.OmronNt;

namespace Multidrop;

/// <summary>Adds this package's drivers to a plant.</summary>
public static class OmronNtPlantBuilderExtensions
{
    /// <summary>
    /// Adds the drivers <c>omron-nt</c>, <c>omron-nt-hostlink</c>, <c>omron-nt-sysmac-bus</c> and <c>omron-nt-c200h</c>.
    /// </summary>
    public static PlantBuilder AddOmronNt(this PlantBuilder plant) => plant
        .AddDriver(new EscDriver())
        .AddDriver(new HostLinkDriver())
        .AddDriver(new ImageDriver(WordInterface.SysmacBus))
        .AddDriver(new ImageDriver(WordInterface.C200H));
}
