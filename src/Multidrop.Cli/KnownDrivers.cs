using Multidrop.Drivers;

namespace Multidrop.Cli;

/// <summary>The one list of the drivers that the tool carries.</summary>
internal static class KnownDrivers
{
    public static IReadOnlyList<Driver> All => NewBuilder().Drivers;

    public static PlantBuilder AddKnownDrivers(this PlantBuilder builder) => builder
        .AddModbus()
        .AddMelsec()
        .AddOmronNt()
        .AddGrafSyteco()
        .AddDeutschmann();

    public static PlantBuilder NewBuilder() => new PlantBuilder().AddKnownDrivers();

    public static Driver Find(string name) =>
        All.FirstOrDefault(driver => driver.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw MultidropException.Invalid(
            $"There is no driver '{name}'. {Words.Suggest(name, All.Select(driver => driver.Name))}");
}
