using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Deutschmann;

/// <summary>All that is at the far end of one link: a cam controller, or a gateway with up to 16 of them.</summary>
public sealed class DeutschmannSimulator : Simulator
{
    private readonly List<SimulatedController> controllers;
    private readonly RecordFormat format;
    private bool isAnimated;

    internal DeutschmannSimulator(IReadOnlyList<DeviceSetup> devices, TimeProvider time)
        : base(time)
    {
        format = DeutschmannSettings.FormatOf(devices[0]);
        controllers =
        [
            .. devices.Select(device => new SimulatedController(
                device.Station ?? 0, device.Get(DeutschmannSettings.MultiTurn) == MultiTurn.On, Gate, time)),
        ];
        Selected = Controller;
        Image = format is CyclicFormat cyclic ? new SimulatedImage(this, cyclic, devices[0], Gate, time) : null;
    }

    /// <summary>The link's first controller, or its only one.</summary>
    public SimulatedController Controller => controllers[0];

    /// <summary>How long each reply takes to begin, or to appear in the process image.</summary>
    public TimeSpan ReplyDelay { get; set; }

    /// <summary>
    /// On DeviceNet: an error of that bus, 1 to 0x7FFF, which the gateway reports until it is acknowledged; 0 for none.
    /// </summary>
    public int BusError { get; set; }

    /// <inheritdoc/>
    public override ProcessImage? Image { get; }

    /// <summary>The controller whose process data the gateway sends.</summary>
    internal SimulatedController Selected { get; private set; }

    /// <summary>On DeviceNet: the gateway's own error, which also waits to be acknowledged.</summary>
    private int GatewayError { get; set; }

    /// <summary>The controller with this station number behind the gateway.</summary>
    /// <exception cref="MultidropException">The link has no device with that station.</exception>
    public SimulatedController ControllerAt(int station) =>
        Find(station) ?? throw MultidropException.Invalid($"The link has no controller with station {station}.");

    internal SimulatedController? Find(int station) =>
        format.HasGateway ? controllers.Find(one => one.Station == station) : Controller;

    internal Telegram Execute(Telegram request)
    {
        if (format is not DeviceNetRecord)
            return Route(request);
        if (request.Code == Code.SetErrorQuit)
        {
            if (BusError == 0 && GatewayError == 0)
                Selected.Fault = 0;
            (BusError, GatewayError) = (0, 0);
            return request.Answer([0]);
        }

        var reply = BusError != 0 ? request.Fail(Errors.OfDeviceNet
            + BusError) : GatewayError != 0 ? request.Fail(GatewayError) : Route(request);
        GatewayError = BusError == 0 ? reply.Error : GatewayError;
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

    private Telegram Route(Telegram request)
    {
        if (format.HasGateway && request.Code == Code.GetGatewayId)
            return request.Answer([(byte)Selected.Station]);
        if (format.HasGateway && request is { Code: Code.SetGatewayId, Parameters: [var id, ..] })
        {
            Selected = Find(id) ?? Selected;
            return request.Answer([(byte)(Selected.Station == id ? 0 : 1)]);
        }

        var reply = Find(request.Id)?.Execute(request, format.IsPadded) ?? request.Fail(Errors.Other);
        return reply.Parameters.Length <= format.Capacity ? reply
            : request.Code == Code.GetEepromBlock ? request.Fail(250)
            : reply.Answer(reply.Parameters[..format.Capacity]);
    }
}
