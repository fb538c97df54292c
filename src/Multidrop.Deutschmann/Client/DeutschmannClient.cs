namespace Multidrop.Deutschmann;

/// <summary>
/// A LOCON or ROTARNOCK cam controller, on any of its interfaces. Programs count from 0, outputs from 1, and positions are in
/// scaled increments. In an array of outputs or inputs, index 0 is the first. A destructive call needs
/// <c>allow-destructive = on</c>.
/// </summary>
/// <remarks>
/// For live values from the same moment, use <see cref="DeviceClient.ReadManyAsync"/>: <c>position</c>, <c>speed</c> and
/// <c>outputs</c> take one command, and so do <c>position</c>, <c>speed</c>, <c>fault</c> and <c>program</c>.
/// </remarks>
public sealed partial class DeutschmannClient : DeviceClient
{
    internal DeutschmannClient(DeviceHandle device)
        : base(device)
    {
    }

    /// <summary>Reads the shaft's position, in scaled increments.</summary>
    public Task<int> ReadPositionAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadPosition(), cancellationToken);

    /// <summary>Reads the shaft's speed.</summary>
    public Task<ShaftSpeed> ReadSpeedAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadSpeed(), cancellationToken);

    /// <summary>Reads fault, program, axis and the programming enable.</summary>
    public Task<ControllerStatus> ReadStatusAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadStatus(), cancellationToken);

    /// <summary>Reads the outputs, after skipping <paramref name="offset"/> blocks of eight, 0 to 31.</summary>
    public Task<bool[]> ReadOutputsAsync(int offset = 0, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadOutputs(offset), cancellationToken);

    /// <summary>Reads the inputs, after skipping <paramref name="offset"/> blocks of eight, 0 to 31.</summary>
    public Task<bool[]> ReadInputsAsync(int offset = 0, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadInputs(offset), cancellationToken);

    /// <summary>Reads which outputs the running program switches on at a position, without dead times and logic.</summary>
    public Task<bool[]> ReadOutputsAtAsync(int position, int offset = 0, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadOutputsAt(position, offset), cancellationToken);

    /// <summary>Sets the 8 or 16 logic inputs of direct Profibus. Bit 0 is input 1. A repeatable write.</summary>
    public Task WriteLogicInputsAsync(int inputs, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteLogicInputs(inputs), cancellationToken);

    /// <summary>Sets a LOCON 2000's enables, and reads its state. A repeatable write; outputs off is destructive.</summary>
    public Task<Locon2000Data> WriteEnablesAsync(bool programming, bool outputs, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteEnables(programming, outputs), cancellationToken);

    /// <summary>Acknowledges the pending fault. It comes back if its cause is still there. An unrepeatable write.</summary>
    public Task AcknowledgeFaultAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new AcknowledgeFault(), cancellationToken);

    /// <summary>Reads which controller, 0 to 15, a fieldbus gateway has selected.</summary>
    public Task<int> ReadGatewayIdAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadGatewayId(), cancellationToken);

    /// <summary>Selects a fieldbus gateway's controller, 0 to 15, or gives a LOCON 2000 its ID. A repeatable write.</summary>
    public Task WriteGatewayIdAsync(int id, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteGatewayId(id), cancellationToken);

    /// <summary>Makes a program, 0 to 255, the one that switches the outputs, at once. A repeatable write.</summary>
    public Task SelectProgramAsync(int program, CancellationToken cancellationToken = default) =>
        CallAsync(new SelectProgram(program), cancellationToken);

    /// <summary>Makes an axis, 1 to 255, the active one. A repeatable write.</summary>
    public Task SelectAxisAsync(int axis, CancellationToken cancellationToken = default) =>
        CallAsync(new SelectAxis(axis), cancellationToken);

    /// <summary>Reads what the controller is.</summary>
    public Task<ControllerIdentity> ReadIdentityAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadIdentity(), cancellationToken);

    /// <summary>
    /// Reads a parameter with its limits. Give its name, as in <c>speed-scale</c>, or its number, as in <c>0x30</c>.
    /// </summary>
    public Task<ControllerParameter> ReadParameterAsync(string name, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadParameter(name), cancellationToken);

    /// <summary>Reads every parameter that the controller has, with its limits.</summary>
    public Task<IReadOnlyList<ControllerParameter>> ReadParametersAsync(
        IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadParameters(), progress, cancellationToken);

    /// <summary>
    /// Sets a parameter, by name or number. A repeatable write, except that the encoder's set-up, the interface and those that
    /// set off an action are destructive, and <c>error-quit</c>, <c>enable-option</c> and unlisted numbers are unrepeatable.
    /// </summary>
    public Task WriteParameterAsync(string name, uint value, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteParameter(name, value), cancellationToken);

    /// <summary>Restarts the controller. If the restart swallows the reply, the outcome is unknown. Destructive.</summary>
    public Task RestartAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new Restart(), cancellationToken);

    /// <summary>Switches the controller to its test mode. Destructive.</summary>
    public Task EnterTestModeAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new EnterTestMode(), cancellationToken);

    /// <summary>Moves the zero point so that the shaft now stands at <paramref name="position"/>. Destructive.</summary>
    public Task TeachZeroAsync(int position = 0, CancellationToken cancellationToken = default) =>
        CallAsync(new TeachZero(position), cancellationToken);

    /// <summary>
    /// Erases all user data: every program, and perhaps every setting too, the encoder's included. Destructive.
    /// </summary>
    public Task EraseAllAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new EraseAll(), cancellationToken);

    /// <summary>Erases every program and setting. Destructive.</summary>
    public Task ResetToFactoryAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ResetToFactory(), cancellationToken);
}
