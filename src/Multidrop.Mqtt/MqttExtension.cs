using Multidrop.Drivers;

namespace Multidrop.Mqtt;

/// <summary>The section <c>multidrop.mqtt</c>. Nothing of MQTT is loaded until a plant has it.</summary>
internal sealed class MqttExtension : PlantExtension
{
    private Carryover? carryover;

    public override string Name => "mqtt";

    public override string Summary => "Publishes to an MQTT broker, as JSON or Sparkplug B, and takes commands from it";

    public override IReadOnlyList<Setting> Settings => MqttSettings.All;

    protected override void Check(ExtensionSetup setup) => MqttCheck.Check(setup);

    protected override async Task RunAsync(ExtensionContext context, CancellationToken cancellationToken)
    {
        // Taken away for the time of the run, since one that hangs may overlap the next.
        var kept = Interlocked.Exchange(ref carryover, null) ?? new();
        try
        {
            await Publisher.RunAsync(new(context, kept), cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            carryover = kept;
        }
    }
}

/// <summary>What lives through a restart of the extension, as when a reload changes its settings.</summary>
internal sealed class Carryover
{
    public MemoryBacklog Backlog { get; } = new();

    /// <summary>Sparkplug's number for the next connection.</summary>
    public byte NextBdSeq { get; set; }
}
