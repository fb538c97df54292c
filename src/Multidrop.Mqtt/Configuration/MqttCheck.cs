using Multidrop.Drivers;
using static Multidrop.Mqtt.MqttSettings;

namespace Multidrop.Mqtt;

/// <summary>Finds the mistakes that no single setting shows.</summary>
internal static class MqttCheck
{
    private const int LongestName = 200;

    public static void Check(ExtensionSetup setup)
    {
        CheckBroker(setup);
        CheckTopics(setup);
        CheckPatterns(setup, MqttSettings.Tags);
        CheckPatterns(setup, Exclude);
        if (TagFilter.Split(setup.Get(MqttSettings.Tags)).Length == 0)
        {
            setup.Refuse(
                MqttSettings.Tags.Name, "tags is empty, so nothing would be published. Leave it out to publish every tag.");
        }

        foreach (var setting in new[] { MqttSettings.Timeout, CommandLifetime })
        {
            if (setup.Get(setting).TotalSeconds is < 1 or > 3600)
                setup.Refuse(setting.Name, $"{setting.Name} must be from 1s to 1h.");
        }
    }

    private static void CheckBroker(ExtensionSetup setup)
    {
        BrokerAddress broker;
        try
        {
            broker = BrokerAddress.Parse(setup.Get(Broker));
        }
        catch (MultidropException wrong)
        {
            setup.Refuse(Broker.Name, wrong.Reason);
            return;
        }

        var hasPassword = setup.Get(Password).Length > 0;
        if (hasPassword && setup.Get(Username).Length == 0)
            setup.Refuse(Password.Name, "There is a password but no username. Give both.");
        if (broker.UsesTls)
        {
            TlsOptions.Load(setup, broker.Host, setup.Refuse)?.Dispose();
            return;
        }

        foreach (var setting in OfTls.Where(setup.Has))
            setup.Refuse(setting.Name, $"{setting.Name} has no effect without TLS. Give the broker as mqtts://.");
        if (!broker.IsLoopback && !setup.Get(AllowInsecure) && (hasPassword || setup.Get(PlantExtension.Writes)))
        {
            setup.Refuse(Broker.Name,
                $"Without TLS, anyone on the way to the broker could {(hasPassword ? "read the password" : "send commands")}. " +
                "Give the broker as mqtts://, or set allow-insecure = on.");
        }
    }

    private static void CheckTopics(ExtensionSetup setup)
    {
        var isSparkplug = setup.Get(MqttSettings.Format) == PayloadFormat.Sparkplug;
        foreach (var setting in (isSparkplug ? OfJson : OfSparkplug).Where(setup.Has))
            setup.Refuse(setting.Name, $"{setting.Name} is only for format = {(isSparkplug ? "json" : "sparkplug")}.");
        if (!isSparkplug)
        {
            if (!setup.Get(Prefix).Split('/').All(IsLevel) || setup.Get(Prefix).Length > LongestName)
                setup.Refuse(Prefix.Name, "A prefix is one or more names with / between them, and has none of + # $ %.");
            return;
        }

        Setting<string>[] ids = setup.Has(MqttSettings.PrimaryHost) ? [Group, Node, MqttSettings.PrimaryHost] : [Group, Node];
        foreach (var id in ids.Where(id => !IsLevel(setup.Get(id))))
            setup.Refuse(id.Name, $"Sparkplug needs {id.Name} to be a name without / + # $ %, as in {id.Name} = hall2.");
        if (setup.Has(HostOverlap) && !setup.Has(MqttSettings.PrimaryHost))
            setup.Refuse(HostOverlap.Name, "host-overlap has no effect without primary-host.");
    }

    private static bool IsLevel(string name) => name.Length is > 0 and <= LongestName && TopicLevel.Escape(name) == name;

    /// <summary>A misspelled pattern would silently publish too little, or too much.</summary>
    private static void CheckPatterns(ExtensionSetup setup, Setting<string> setting)
    {
        var devices = setup.Catalogue.Devices;
        foreach (var pattern in TagFilter.Split(setup.Get(setting)).Where(pattern => pattern != "*"))
        {
            var filter = new TagFilter(pattern, "");
            if (!devices.Any(filter.Includes))
            {
                var known = devices.Select(device => device.Name).Concat(setup.Catalogue.Tags.Select(tag => tag.Path));
                setup.Refuse(setting.Name, $"{setting.Name}: nothing matches '{pattern}'. {Values.Suggest(pattern, known)}");
            }
        }
    }
}
