using Multidrop.ModbusServer;

namespace Multidrop;

/// <summary>Adds the Modbus TCP server to a plant.</summary>
public static class ModbusServerPlantBuilderExtensions
{
    /// <summary>
    /// Adds the extension <c>modbus-server</c>. It runs if the plant has its section, or if settings are given.
    /// </summary>
    /// <param name="plant">The plant.</param>
    /// <param name="settings">By dotted key, as in <c>["units.1.device"] = "meter"</c>. Those in a plant file win.</param>
    public static PlantBuilder AddModbusServer(this PlantBuilder plant, IReadOnlyDictionary<string, string>? settings = null) =>
        plant.AddExtension(new ModbusServerExtension(), settings);
}
