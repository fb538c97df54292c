namespace Multidrop.Deutschmann;

/// <summary>
/// A LOCON or ROTARNOCK cam controller, on any of its interfaces. Programs count from 0, outputs from 1, and positions are in
/// scaled increments. In an array of outputs or inputs, index 0 is the first. A destructive call needs
/// <c>allow-destructive = on</c>.
/// </summary>
public sealed partial class DeutschmannClient : DeviceClient
{
    internal DeutschmannClient(DeviceHandle device)
        : base(device)
    {
    }

    /// <summary>Reads the shaft's position.</summary>
    public Task<int> ReadPositionAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadPosition(), cancellationToken);

    /// <summary>Reads the shaft's speed.</summary>
    public Task<ShaftSpeed> ReadSpeedAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadSpeed(), cancellationToken);

    /// <summary>Reads fault, program, axis and the programming enable.</summary>
    public Task<ControllerStatus> ReadStatusAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadStatus(), cancellationToken);

    /// <summary>Reads fault, program, speed and position with one command.</summary>
    public Task<DisplayData> ReadDisplayAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadDisplay(), cancellationToken);

    /// <summary>Reads the outputs, after skipping <paramref name="offset"/> blocks of eight.</summary>
    public Task<bool[]> ReadOutputsAsync(int offset = 0, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadOutputs(offset), cancellationToken);

    /// <summary>Reads the inputs, after skipping <paramref name="offset"/> blocks of eight.</summary>
    public Task<bool[]> ReadInputsAsync(int offset = 0, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadInputs(offset), cancellationToken);

    /// <summary>Reads which outputs the running program switches on at a position, without dead times and logic.</summary>
    public Task<bool[]> ReadOutputsAtAsync(int position, int offset = 0, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadOutputsAt(position, offset), cancellationToken);

    /// <summary>Reads speed, position and 32 outputs, after skipping <paramref name="offset"/> blocks of eight.</summary>
    public Task<GatewayData> ReadGatewayDataAsync(int offset = 0, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadGatewayData(offset), cancellationToken);

    /// <summary>Reads the values that the fieldbus carries in every cycle. They are as fresh as the process image.</summary>
    public Task<ProcessData> ReadProcessDataAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadProcessData(), cancellationToken);

    /// <summary>Sets the 8 or 16 logic inputs of direct Profibus. Bit 0 is input 1.</summary>
    public Task WriteLogicInputsAsync(int inputs, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteLogicInputs(inputs), cancellationToken);

    /// <summary>Sets a LOCON 2000's enables, and reads its state. Turning the outputs off is destructive.</summary>
    public Task<Locon2000Data> WriteEnablesAsync(bool programming, bool outputs, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteEnables(programming, outputs), cancellationToken);

    /// <summary>Acknowledges the pending fault. It comes back if its cause is still there.</summary>
    public Task AcknowledgeFaultAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new AcknowledgeFault(), cancellationToken);

    /// <summary>Reads which controller, 0 to 15, a fieldbus gateway has selected.</summary>
    public Task<int> ReadGatewayIdAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadGatewayId(), cancellationToken);

    /// <summary>Selects a fieldbus gateway's controller, 0 to 15, or gives a LOCON 2000 its internal ID.</summary>
    public Task WriteGatewayIdAsync(int id, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteGatewayId(id), cancellationToken);

    /// <summary>Makes a program the one that switches the outputs, at once.</summary>
    public Task SelectProgramAsync(int program, CancellationToken cancellationToken = default) =>
        CallAsync(new SelectProgram(program), cancellationToken);

    /// <summary>Makes an axis, from 1, the active one.</summary>
    public Task SelectAxisAsync(int axis, CancellationToken cancellationToken = default) =>
        CallAsync(new SelectAxis(axis), cancellationToken);

    /// <summary>Reads what the controller is.</summary>
    public Task<ControllerIdentity> ReadIdentityAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadIdentity(), cancellationToken);

    /// <summary>
    /// Reads a parameter with its limits. Give its name, as in <c>speed-scale</c>, or its number, as in <c>0x30</c>.
    /// </summary>
    public Task<ParameterValue> ReadParameterAsync(string name, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadParameter(name), cancellationToken);

    /// <summary>Reads every parameter that the controller has, with its limits.</summary>
    public Task<IReadOnlyList<ParameterValue>> ReadParametersAsync(
        IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadParameters(), progress, cancellationToken);

    /// <summary>Sets a parameter. The encoder's set-up, the interface and those that set off an action are destructive.</summary>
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

    /// <summary>Erases every program. Destructive.</summary>
    public Task EraseAllAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new EraseAll(), cancellationToken);

    /// <summary>Erases every program and setting. Destructive.</summary>
    public Task ResetToFactoryAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ResetToFactory(), cancellationToken);
}
