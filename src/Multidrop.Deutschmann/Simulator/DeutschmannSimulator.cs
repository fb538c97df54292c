using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Deutschmann;

/// <summary>A command that a <see cref="DeutschmannSimulator"/> has taken.</summary>
/// <param name="Station">The controller that it was sent to; 0 without a gateway.</param>
/// <param name="Code">The command byte, such as 0x1A.</param>
/// <param name="Name">The command as the communication profile spells it, such as <c>SET_CAM_MOVE</c>.</param>
/// <param name="Parameters">Its parameter bytes, with their padding on Interbus-S and DeviceNet.</param>
public sealed record ControllerCommand(int Station, int Code, string Name, byte[] Parameters);

/// <summary>All that is at the far end of one link: a cam controller, or a gateway with up to 16 of them.</summary>
public sealed class DeutschmannSimulator : Simulator, ISimulatedMemory
{
    private readonly List<SimulatedController> controllers;
    private readonly RecordFormat format;
    private readonly SimulatedImage? image;
    private bool isAnimated;

    internal DeutschmannSimulator(IReadOnlyList<DeviceSetup> devices, TimeProvider time)
        : base(time)
    {
        format = DeutschmannSettings.FormatOf(devices[0]);
        controllers =
        [
            .. devices.Select(device => new SimulatedController(
                device.Station ?? 0, device.Get(DeutschmannSettings.MultiTurn) == MultiTurn.On, Gate, time)
            {
                FirstOperand = device.Get(DeutschmannSettings.FirstOperand),
            }),
        ];
        Selected = Controller;
        image = format is CyclicFormat cyclic ? new SimulatedImage(this, cyclic, devices[0], Gate, time) : null;
    }

    /// <summary>
    /// Raised after each command that is not answered with an error of communication, reads included. It comes on the line's
    /// thread, so keep the handler short.
    /// </summary>
    public event Action<ControllerCommand>? Executed;

    /// <summary>The link's first controller, or its only one.</summary>
    public SimulatedController Controller => controllers[0];

    /// <summary>How long each reply takes to begin, or to appear in the process image.</summary>
    public TimeSpan ReplyDelay { get; set; }

    /// <summary>While this is off, the process image keeps its last inputs, and its outputs reach no one.</summary>
    public bool IsFieldbusRunning { get; set; } = true;

    /// <summary>
    /// On DeviceNet: an error of that bus, 1 to 0x7FFF, which the gateway reports until it is acknowledged; 0 for none.
    /// </summary>
    public int BusError { get; set; }

    /// <inheritdoc/>
    public override ProcessImage? Image => image;

    /// <summary>The controller whose process data the gateway sends.</summary>
    internal SimulatedController Selected { get; private set; }

    /// <summary>On DeviceNet: the gateway's own error, which also waits to be acknowledged.</summary>
    private int GatewayError { get; set; }

    /// <summary>The value at an address of <see cref="Controller"/>, such as <c>position</c> or <c>output-count</c>.</summary>
    /// <exception cref="MultidropException">It has no such value, or an output or a limit is set.</exception>
    public object this[string address]
    {
        get => Controller[address];
        set => Controller[address] = value;
    }

    /// <summary>The controller with this station number behind the gateway.</summary>
    /// <exception cref="MultidropException">The link has no device with that station.</exception>
    public SimulatedController ControllerAt(int station) =>
        Find(station) ?? throw MultidropException.Invalid($"The link has no controller with station {station}.");

    /// <summary>
    /// Switches every controller and the gateway off and on. The gateway forgets its selection and its errors, and takes a
    /// request that stands in the process image for a new one.
    /// </summary>
    public void Restart()
    {
        lock (Gate)
        {
            controllers.ForEach(controller => controller.Restart());
            (Selected, BusError, GatewayError) = (Controller, 0, 0);
            image?.Restart();
        }
    }

    internal SimulatedController? Find(int station) =>
        format.HasGateway ? controllers.Find(one => one.Station == station) : Controller;

    internal Telegram Execute(Telegram request)
    {
        var reply = format is DeviceNetRecord ? ThroughDeviceNet(request) : Route(request);
        var (station, code) = (format.HasGateway ? request.Id : 0, request.Code);
        if (Command.Find(code) is not null && new Order(code, Bytes.Fit(request.Parameters, 2)).ErrorIn(reply) == 0)
            Executed?.Invoke(new(station, (int)code, Command.NameOf(code), request.Parameters));
        return reply;
    }

    /// <inheritdoc/>
    protected override SimulatorReceiver Connect(SimulatorPort port) => new StreamReceiver(this, format, port, Time);

    /// <inheritdoc/>
    protected override ReadOnlyMemory<byte> ForeignFrame(Random random) =>
        format is EthernetRecord
            && Enumerable.Range(0, EthernetRecord.Controllers).Where(id => Find(id) is null).ToList() is [_, ..] free
            ? format.Reply(new(free[random.Next(free.Count)], Code.GetPosition, Bytes.Word(random.Next(360))))
            : default(ReadOnlyMemory<byte>);

    /// <summary>Lets the speed drift, and at first gives outputs 5 to 8 of an empty program 0 a cam each.</summary>
    protected override void Animate(TimeSpan elapsed)
    {
        foreach (var controller in controllers)
        {
            if (!isAnimated && controller.Cams(0).Count == 0)
                controller.AddSampleCams();
            controller.TurnsPerMinute = 20 + (6 * Math.Sin((elapsed.TotalSeconds / 5) + controller.Station));
        }

        isAnimated = true;
    }

    private SimulatedController? OnBus(int station) => Find(station) is { IsOnBus: true } found ? found : null;

    private Telegram ThroughDeviceNet(Telegram request)
    {
        if (request.Code == Code.SetErrorQuit)
        {
            if (BusError == 0 && GatewayError == 0)
                Selected.Fault = 0;
            (BusError, GatewayError) = (0, 0);
            return request.Answer([0]);
        }

        if (BusError != 0)
            return request.Fail(Errors.OfDeviceNet + BusError);
        var reply = GatewayError != 0 ? request.Fail(GatewayError) : Route(request);
        GatewayError = reply.Error;
        return reply;
    }

    private Telegram Route(Telegram request)
    {
        if (format.HasGateway && request.Code == Code.GetGatewayId)
            return request.Answer([(byte)Selected.Station]);
        if (format.HasGateway && request is { Code: Code.SetGatewayId, Parameters: [var id, ..] })
        {
            var found = OnBus(id);
            Selected = found ?? Selected;
            return request.Answer([(byte)(found is null ? 1 : 0)]);
        }

        var reply = OnBus(request.Id)?.Execute(request, format.IsPadded) ?? request.Fail(Errors.Other);
        return reply.Parameters.Length <= format.Capacity ? reply
            : request.Code == Code.GetEepromBlock ? request.Fail(250)
            : reply.Answer(reply.Parameters[..format.Capacity]);
    }
}
