using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>
/// Commands over a process image. The image shows the old reply until the new one comes, and the far end acts only when the
/// request changes. So a harmless read of another kind goes between two requests that could be confused, and no write is left
/// standing, where a restart of the gateway would carry it out again.
/// </summary>
internal sealed class ImageChannel(DeviceSetup setup, CyclicFormat format)
{
    /// <summary>
    /// The waits that one command can take: for process data, for three separators, for itself and for acknowledgements.
    /// </summary>
    private const int MostWaits = 12;

    private static readonly Code[] Separators = [Code.GetStatus, Code.GetPosition, Code.GetSpeed, Code.GetDisplay];

    private readonly int inputOffset = setup.Get(DeutschmannSettings.InputOffset);
    private readonly int outputOffset = setup.Get(DeutschmannSettings.OutputOffset);

    /// <summary>The commands, oldest first, whose replies may still appear.</summary>
    private readonly List<Code> unanswered = [];
    private bool hasSeenFarEnd;
    private byte[] shown = [];
    private int job;

    /// <summary>Forgets what is known of the image, which someone else may have written meanwhile.</summary>
    public void Doubt() => hasSeenFarEnd = false;

    public async ValueTask<Telegram> ExchangeAsync(Session session, Order order)
    {
        // The hold keeps out the other controllers behind the gateway, and this one's own polls.
        session.Hold((MostWaits * setup.Timeout) + (order.Timeout ?? TimeSpan.Zero));
        try
        {
            await ReadAsync(session);
            await ClearTheWayAsync(session, order.Code);
            return await CarryOutAsync(session, order);
        }
        finally
        {
            session.Release();
        }
    }

    /// <summary>The live values as the image holds them. Behind a gateway, they follow a reply of this controller.</summary>
    public async ValueTask<ProcessData> ReadProcessDataAsync(Session session)
    {
        session.Hold(MostWaits * setup.Timeout);
        try
        {
            await ReadAsync(session);
            if (format is InterbusRecord interbus)
                await ShowProcessDataAsync(session, interbus);
            else if (format.HasGateway)
                return await ReadThroughGatewayAsync(session);
            return format.ProcessDataIn(shown) ?? new();
        }
        finally
        {
            session.Release();
        }
    }

    public ValueTask WriteLogicInputsAsync(Session session, byte[] inputs) =>
        session.WriteImageAsync(outputOffset + DirectRecord.CoreLength, inputs, Effect.RepeatableWrite);

    private async ValueTask<ProcessData> ReadThroughGatewayAsync(Session session)
    {
        var order = new Order(format is DeviceNetRecord ? Code.GetGatewayId : Code.GetStatus);
        await ClearTheWayAsync(session, order.Code);
        var reply = await CarryOutAsync(session, order);
        if (reply.Error != 0 && (format is not DeviceNetRecord || Errors.IsAboutCommand(reply.Error)))
            throw MultidropException.Refused(reply.Error, $"The gateway answered with {Errors.Describe(reply.Error)}.");
        if (format is not DeviceNetRecord)
            return format.ProcessDataIn(shown) ?? new();

        // The record does not say whose it is. While the gateway cannot say either, only its error can be believed.
        var data = DeviceNetRecord.ParseStrobe(
            (await session.ReadImageAsync(inputOffset + format.ReplyLength, DeviceNetRecord.ProcessLength)).Span);
        return reply.Parameters switch
        {
            [] => new() { BusError = data.BusError },
            [var selected, ..] when selected == reply.Id => data,
            [var selected, ..] => throw MultidropException.Refused(
                selected,
                $"The gateway sends the process data of controller {selected}. Call write-gateway-id to select this one."),
        };
    }

    private async ValueTask ClearTheWayAsync(Session session, Code next)
    {
        if (!hasSeenFarEnd)
        {
            job = shown[0];
            if (IsShown(Code.GetStatus) || unanswered.Contains(Code.GetStatus))
                await SeparateAsync(session, Code.GetStatus);
            var status = await CarryOutAsync(session, new(Code.GetStatus));

            // A status always names an axis, so it is never the same as its request.
            if (status.Error == 0 && shown.AsSpan().StartsWith(format.Request(Address(new(Code.GetStatus), job))))
            {
                throw MultidropException.Invalid(
                    "The process image gives back what was written to it. " +
                    "Set input-offset and output-offset to the reply's and the request's place.");
            }

            hasSeenFarEnd = true;
        }

        if (unanswered.Count > 0 || IsShown(next))
            await SeparateAsync(session, next);
    }

    /// <summary>
    /// Whether the reply that stands in the image would pass for this command's. Interbus-S parts its replies by itself.
    /// </summary>
    private bool IsShown(Code code) => format is not InterbusRecord
        && format.ParseReply(shown) is { } reply && format.Answers(reply, Address(new(code), DirectRecord.JobAfter(job)));

    /// <summary>The far end answers in order, so the answer to this read proves that no older reply is still to come.</summary>
    private async ValueTask SeparateAsync(Session session, Code next)
    {
        // Of those that went unanswered, the latest is safe to ask again: no other stands behind it.
        var separator = Separators.Where(code => code != next && !IsShown(code))
            .MinBy(code => unanswered.IndexOf(code) is var place and >= 0 ? unanswered.Count - place : 0);
        await CarryOutAsync(session, new(separator));
    }

    private async ValueTask<Telegram> CarryOutAsync(Session session, Order order)
    {
        if (format is InterbusRecord interbus)
            await ShowProcessDataAsync(session, interbus);
        Telegram reply;
        var mustWithdraw = order.Effect != Effect.Read || format is InterbusRecord;
        try
        {
            var request = await PostAsync(session, order);
            reply = await AwaitAsync(session, order.Timeout ?? setup.Timeout, $"No reply to {Command.NameOf(order.Code)}", () =>
                format.ParseReply(shown) is { } found && format.Answers(found, request) ? found : null);
        }
        catch (Exception failure) when (mustWithdraw && failure is MultidropException or OperationCanceledException)
        {
            session.BeginCleanup();
            await WithdrawQuietlyAsync(session);
            throw;
        }

        unanswered.Clear();

        // This gateway answers nothing else until its error is acknowledged.
        if (format is DeviceNetRecord && Errors.IsAboutCommand(reply.Error) && order.Code != Code.SetErrorQuit)
            await CarryOutAsync(session, new(Code.SetErrorQuit) { Effect = Effect.Read });
        else if (mustWithdraw || order.Code == Code.SetErrorQuit)
            await WithdrawAsync(session);
        return reply;
    }

    private async ValueTask<Telegram> PostAsync(Session session, Order order)
    {
        var request = Address(order, job = DirectRecord.JobAfter(job));
        unanswered.Remove(order.Code);
        unanswered.Add(order.Code);
        await session.WriteImageAsync(outputOffset, format.Request(request), order.Effect);
        return request;
    }

    private async ValueTask WithdrawAsync(Session session)
    {
        if (format is InterbusRecord interbus)
            await session.WriteImageAsync(outputOffset, interbus.Idle, Effect.Read);
        else
            await PostAsync(session, new(format is DeviceNetRecord ? Code.GetGatewayId : Code.GetDisplay));
    }

    private async ValueTask WithdrawQuietlyAsync(Session session)
    {
        try
        {
            await WithdrawAsync(session);
        }
        catch (MultidropException)
        {
            // The image itself has failed, which the first failure already tells.
            Doubt();
        }
    }

    private async ValueTask ShowProcessDataAsync(Session session, InterbusRecord interbus)
    {
        if (interbus.ProcessDataIn(shown) is not null)
            return;
        await session.WriteImageAsync(outputOffset, interbus.Idle, Effect.Read);
        await AwaitAsync(session, setup.Timeout, "No process record", () => interbus.ProcessDataIn(shown));
    }

    private async ValueTask<T> AwaitAsync<T>(Session session, TimeSpan timeout, string missing, Func<T?> find)
        where T : class
    {
        for (var deadline = session.Now + timeout; ; await session.DelayAsync(setup.Get(DeutschmannSettings.ImagePoll)))
        {
            await ReadAsync(session);
            if (find() is { } found)
                return found;
            if (session.Now >= deadline)
            {
                throw new MultidropException(ErrorKind.Timeout,
                    $"{missing} came into the process image within {Spelling.Time(timeout)}. " +
                    "Check that the fieldbus is running, and the settings interface, input-offset and output-offset.");
            }
        }
    }

    private async ValueTask ReadAsync(Session session) =>
        shown = (await session.ReadImageAsync(inputOffset, format.ReplyLength)).ToArray();

    private Telegram Address(Order order, int jobNumber) =>
        new(setup.Station ?? 0, order.Code, order.Parameters) { Job = jobNumber };
}
