using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>One controller: the rules that every command follows, whatever carries it.</summary>
internal sealed class DeutschmannProtocol : DeviceProtocol
{
    private readonly Addresses addresses;

    public DeutschmannProtocol(DeviceSetup setup)
        : base(setup)
    {
        Format = DeutschmannSettings.FormatOf(setup);
        Image = Format is CyclicFormat cyclic ? new(setup, cyclic, Reopen) : null;
        (Model, Live, Cams, Outputs, Parameters) = (new(this), new(this), new(this), new(this), new(this));
        addresses = new(this);
    }

    public RecordFormat Format { get; }

    /// <summary>Null on a byte stream.</summary>
    public ImageChannel? Image { get; }

    public Model Model { get; }

    public LiveValues Live { get; }

    public CamTable Cams { get; }

    public OutputTable Outputs { get; }

    public ParameterTable Parameters { get; }

    public int Station => Setup.Station ?? 0;

    public int FirstOperand => Setup.Get(DeutschmannSettings.FirstOperand);

    /// <summary>For commands that write the EEPROM or restart.</summary>
    public TimeSpan SlowTimeout => 5 * Setup.Timeout;

    public override DataPoint Locate(string address) => addresses.Locate(address);

    public override IReadOnlyList<DataPoint> Arrange(IReadOnlyList<DataPoint> points) => addresses.Arrange(points);

    /// <summary>Another controller may have been put in the old one's place.</summary>
    public override ValueTask OpenAsync(Session session)
    {
        Model.Forget();
        return Image?.OpenAsync(session) ?? default;
    }

    public override async ValueTask ProbeAsync(Session session) => await AskAsync(session, new(Code.GetStatus));

    /// <summary>
    /// Carries out a command, and returns the reply's parameters. An error or a refusing acknowledgement is thrown.
    /// </summary>
    public async ValueTask<byte[]> AskAsync(Session session, Order order) =>
        await AskIfKnownAsync(session, order) ?? throw Failure(order, Errors.UnknownCommand);

    /// <summary>The same, but null if the controller does not know the command, so that an older one can be tried.</summary>
    public async ValueTask<byte[]?> AskIfKnownAsync(Session session, Order order)
    {
        RequireRoom(order.Code, Math.Max(order.Parameters.Length, order.LeastReply));
        for (var retriesLeft = Setup.Get(DeutschmannSettings.BusyRetries); ; retriesLeft--)
        {
            var reply = await ExchangeAsync(session, order);
            var error = order.ErrorIn(reply);
            var wasNotTaken = error == Errors.Busy || (error == Errors.Garbled && order.Effect == Effect.Read)
                || reply is { Code: Code.SetParameter, Parameters: [_, _, Parameter.SendAgain, ..] };
            if (error == Errors.UnknownCommand)
                return null;
            if (!wasNotTaken || retriesLeft == 0)
                return error == 0 ? Acknowledged(order, reply.Parameters) : throw Failure(order, error);
            await session.DelayAsync(Setup.Get(DeutschmannSettings.BusyPause));
        }
    }

    /// <summary>
    /// Carries out a write that is always acknowledged with 0, and asks the status for its outcome. A fault that was there
    /// before could not be told from a refusal, so nothing is written while one is pending.
    /// </summary>
    /// <param name="session">The sequence's session.</param>
    /// <param name="order">The write.</param>
    /// <param name="older">What to send instead if the controller does not know that command.</param>
    public async ValueTask WriteCheckedAsync(Session session, Order order, Order? older = null)
    {
        if (await Live.ReadStatusAsync(session) is { Fault: > 0 and var pending })
        {
            throw MultidropException.Refused(pending,
                $"The controller has {Errors.DescribeFault(pending)} pending, so {Command.NameOf(order.Code)} was not sent. " +
                "Mend its cause, and call acknowledge-fault.");
        }

        if (await AskIfKnownAsync(session, order) is null)
            await AskAsync(session, older ?? throw Failure(order, Errors.UnknownCommand));
        var status = await AfterWriteAsync(Live.ReadStatusAsync(session));
        if (status.Fault == Errors.EncoderFault)
            throw Unconfirmed("An encoder fault came up at the same moment.");
        if (status.Fault != 0)
        {
            throw MultidropException.Refused(status.Fault,
                $"The controller refused {Command.NameOf(order.Code)} with fault {status.Fault}, which its own manual " +
                "explains. " + (status.IsProgrammingEnabled ? "" : "Programming is not enabled on it. ") +
                "Call acknowledge-fault before the next change.");
        }
    }

    public void RequireRoom(Code code, int parameters)
    {
        if (parameters > Format.Capacity)
        {
            throw MultidropException.Invalid(
                $"{Command.NameOf(code)} takes {parameters} parameter bytes here, but {Format.Name} holds {Format.Capacity}." +
                (Format is InterbusRecord ? " Raise the width, in the gateway and in the plant." : ""));
        }
    }

    /// <summary>The refusal of a check must not pass for the refusal of the write before it.</summary>
    private static async ValueTask<T> AfterWriteAsync<T>(ValueTask<T> check)
    {
        try
        {
            return await check;
        }
        catch (MultidropException refusal) when (refusal.Kind == ErrorKind.Refused)
        {
            throw Unconfirmed(refusal.Reason);
        }
    }

    private static MultidropException Unconfirmed(string cause, int? code = null) =>
        new(ErrorKind.OutcomeUnknown,
            $"The write may or may not have been carried out; read the controller before you repeat it. {cause}")
        {
            Code = code,
        };

    private static MultidropException Failure(Order order, int error)
    {
        var cause = $"{Command.NameOf(order.Code)} was answered with {Errors.Describe(error)}.";
        return order.Effect == Effect.Read || Errors.ProvesNothingDone(error)
            ? MultidropException.Refused(error, cause)
            : Unconfirmed(cause, error);
    }

    private static byte[] Acknowledged(Order order, byte[] reply) => !order.Command.IsAcknowledged || reply[0] == 0
        ? reply
        : throw MultidropException.Refused(reply[0], order.Code == Code.SetGatewayId
            ? $"The gateway finds no controller {order.Parameters[0]} on its bus."
            : $"The controller refused {Command.NameOf(order.Code)} with error {reply[0]}, which its own manual explains.");

    private async ValueTask<Telegram> ExchangeAsync(Session session, Order order)
    {
        var reply = Image is { } image
            ? await image.ExchangeAsync(session, order)
            : Format.ParseReply((await session.ExchangeAsync(new CommandRequest(Format, Station, order))).Span);
        return reply is not null && order.Fits(reply, Format.IsPadded)
            ? reply
            : throw new MultidropException(ErrorKind.BadFrame,
                $"The reply to {Command.NameOf(order.Code)} does not fit the request. Check the setting interface.");
    }
}
