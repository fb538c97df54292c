using Multidrop.Drivers;

namespace Multidrop.Cli;

/// <summary>
/// The drivers and extensions that one run of the tool knows. Commands get it from their <see cref="Invocation"/>.
/// </summary>
internal sealed record Toolbox(IReadOnlyList<Driver> Drivers, IReadOnlyList<PlantExtension> Extensions)
{
    public static Toolbox BuiltIn { get; } = Of(new PlantBuilder()
        .AddModbus().AddMelsec().AddOmronNt().AddGrafSyteco().AddDeutschmann().AddText()
        .AddHistory().AddHttp().AddMqtt().AddModbusServer());

    public PlantBuilder AddTo(PlantBuilder builder)
    {
        foreach (var driver in Drivers)
            builder.AddDriver(driver);
        foreach (var extension in Extensions)
            builder.AddExtension(extension);
        return builder;
    }

    public PlantBuilder NewBuilder() => AddTo(new());

    public Driver FindDriver(string name) =>
        Drivers.FirstOrDefault(driver => driver.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw MultidropException.Invalid(
            $"There is no driver '{name}'. {Values.Suggest(name, Drivers.Select(driver => driver.Name))}");

    private static Toolbox Of(PlantBuilder builder) => new(builder.Drivers, builder.Extensions);
}
