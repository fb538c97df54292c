using Multidrop.Mqtt;

namespace Multidrop;

/// <summary>Adds this package's extension to a plant.</summary>
public static class MqttPlantBuilderExtensions
{
    /// <summary>
    /// Adds the extension <c>mqtt</c>. It runs if the plant has the section <c>multidrop.mqtt</c>, or if
    /// <paramref name="settings"/> are given.
    /// </summary>
    /// <param name="plant">The plant.</param>
    /// <param name="settings">Its settings by dotted key, spelled as in a plant file. Those in a file win.</param>
    public static PlantBuilder AddMqtt(this PlantBuilder plant, IReadOnlyDictionary<string, string>? settings = null) =>
        plant.AddExtension(new MqttExtension(), settings);
}
