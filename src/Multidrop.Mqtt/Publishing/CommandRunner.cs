namespace Multidrop.Mqtt;

/// <summary>Passes commands to the plant's gate. They outlive the connection that has brought them.</summary>
internal sealed class CommandRunner(MqttContext context)
{
    private const int MostRunning = 1000;

    private int running;

    /// <summary>MQTT does not say who has published. The name never changes, since the gate remembers ids by it.</summary>
    public CommandCaller Caller { get; } = context.Extension.Caller("broker", CommandRole.Operate);

    public bool IsIdle => running == 0;

    /// <summary>Why a delivery is no command to run, whatever it says; null if it may be one.</summary>
    public static MultidropException? Objection(Delivery delivery) => delivery switch
    {
        { Payload: null } => MultidropException.Invalid($"A command has at most {Delivery.LongestPayload} bytes."),
        { IsRetained: true } => MultidropException.Invalid(
            "A retained command is never run. Clear it with an empty retained message, and publish without retain."),
        _ => null,
    };

    /// <summary>The command is queued before this returns. Gives why it has failed; null if it was done.</summary>
    public async Task<MultidropException?> RunAsync(string topic, PlantCommand command)
    {
        if (running >= MostRunning)
        {
            var overload = new MultidropException(ErrorKind.Overloaded, $"{MostRunning} commands are waiting already.");
            context.Health.CountRefusedCommand(topic, overload.Reason);
            return overload;
        }

        running++;
        try
        {
            await context.Plant.ExecuteAsync(command);
            return null;
        }
        catch (Exception cause)
        {
            return cause as MultidropException ?? new(ErrorKind.OutcomeUnknown, $"The command failed: {cause.Message}", cause);
        }
        finally
        {
            running--;
            context.Wakeup.Set();
        }
    }
}
