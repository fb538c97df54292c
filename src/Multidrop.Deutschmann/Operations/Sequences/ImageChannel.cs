using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>
/// Commands and process data over a process image. An image can be read whether or not anyone is behind it, so this finds out
/// by itself when the controller is gone.
/// </summary>
/// <param name="setup">The device's settings.</param>
/// <param name="format">Its records.</param>
/// <param name="reopen">Has <see cref="OpenAsync"/> run again.</param>
internal sealed class ImageChannel(DeviceSetup setup, CyclicFormat format, Action reopen)
{
    /// <summary>The waits that one command can take: for process data, separators, itself and acknowledgements.</summary>
    private const int MostWaits = 24;

    private static readonly Code[] LiveReads =
        [Code.GetPosition, Code.GetSpeed, Code.GetStatus, Code.GetDisplay, Code.GetOutput, Code.GetInput, Code.GetGatewayData];

    private readonly ImageMailbox mailbox = new(setup, format, reopen);
    private int misses;

    /// <summary>Withdraws a write that was left standing because the image failed.</summary>
    public async ValueTask OpenAsync(Session session)
    {
        mailbox.Doubt();
        if (!mailbox.HoldsWrite)
            return;
        session.Hold(MostWaits * setup.Timeout);
        await mailbox.WithdrawAsync(session);
    }

    public ValueTask<Telegram> ExchangeAsync(Session session, Order order) =>
        TakeTurnAsync(session, order.Timeout ?? TimeSpan.Zero, () =>
            mailbox.CyclicReply(order, session.Now) is { } reply ? new(reply) : CommandAsync(session, order));

    /// <summary>The live values as the image holds them, and never from an image that has stood still for a timeout.</summary>
    public ValueTask<ProcessData> ReadProcessDataAsync(Session session) => TakeTurnAsync(session, TimeSpan.Zero, async () =>
    {
        // Zeros are also what many cards show when their bus fails. They count once an answer has come between two sightings.
        var data = await FetchProcessDataAsync(session);
        if (format.IsPadded && data is { Position: 0, Speed: 0, Outputs: { } outputs } && !outputs.Contains(true))
            data = await FetchProcessDataAsync(session);
        return data.Fault == Errors.Other ? throw Missed(session, Errors.Other) : data;
    });

    public ValueTask WriteLogicInputsAsync(Session session, byte[] inputs) => session.WriteImageAsync(
        setup.Get(DeutschmannSettings.OutputOffset) + DirectRecord.CoreLength, inputs, Effect.RepeatableWrite);

    private static MultidropException Refusal(int error) =>
        MultidropException.Refused(error, $"The request was answered with {Errors.Describe(error)}.");

    /// <summary>The hold keeps out the other controllers behind the gateway, and this one's own polls.</summary>
    private async ValueTask<T> TakeTurnAsync<T>(Session session, TimeSpan extra, Func<ValueTask<T>> work)
    {
        session.Hold((MostWaits * setup.Timeout) + extra);
        try
        {
            await mailbox.ReadAsync(session);
            return await work();
        }
        catch (MultidropException silence) when (silence.Kind == ErrorKind.Timeout && mailbox.IsSilent)
        {
            NoteMiss(session, silence.Reason);
            throw;
        }
        finally
        {
            session.Release();
        }
    }

    private async ValueTask<Telegram> CommandAsync(Session session, Order order)
    {
        var obstacle = await mailbox.ClearTheWayAsync(session, order.Code);
        if (obstacle == Errors.Busy)
            return new(0, order.Code, []) { Error = obstacle };
        if (obstacle != 0)
            throw Missed(session, obstacle).WithDetail($"{Command.NameOf(order.Code)} was not sent.");

        var isCyclic = setup.Get(DeutschmannSettings.CyclicJobs) && LiveReads.Contains(order.Code);
        var reply = await mailbox.CarryOutAsync(session, order, isCyclic);
        if (format.ReportsAbsence(reply.Error))
            NoteMiss(session, Refusal(reply.Error).Reason);
        else if (!format.IsForGateway(order.Code))
            misses = 0;
        return reply;
    }

    private async ValueTask<ProcessData> FetchProcessDataAsync(Session session)
    {
        if (format is DeviceNetRecord)
            return await FetchStrobeAsync(session);

        // Behind a gateway, the values follow a reply of this controller. Elsewhere a reply only proves that the bus runs.
        if ((format.HasGateway || !mailbox.IsLive(session.Now))
            && await CommandAsync(session, new(Code.GetStatus)) is { Error: not 0 and var error }
            && (format.HasGateway || error != Errors.Busy))
        {
            throw Refusal(error);
        }

        await mailbox.ShowProcessDataAsync(session);
        return format.ProcessDataIn(mailbox.Shown) ?? new();
    }

    private async ValueTask<ProcessData> FetchStrobeAsync(Session session)
    {
        var reply = await CommandAsync(session, new(Code.GetGatewayId));
        if (Errors.IsAboutCommand(reply.Error))
            throw Refusal(reply.Error);

        // The record does not say whose it is. While the gateway cannot say either, only its error can be believed.
        var offset = setup.Get(DeutschmannSettings.InputOffset) + format.ReplyLength;
        var data = DeviceNetRecord.ParseStrobe((await session.ReadImageAsync(offset, DeviceNetRecord.ProcessLength)).Span);
        if (reply.Parameters is not [var selected, ..])
            return new() { BusError = data.BusError };
        if (selected != reply.Id)
        {
            throw MultidropException.Refused(selected,
                $"The gateway sends the process data of controller {selected}. Call write-gateway-id to select this one.");
        }

        misses = data.Fault == Errors.Other ? misses : 0;
        return data;
    }

    private MultidropException Missed(Session session, int error)
    {
        var refusal = Refusal(error);
        if (format.ReportsAbsence(error))
            NoteMiss(session, refusal.Reason);
        return refusal;
    }

    private void NoteMiss(Session session, string reason)
    {
        misses = Math.Min(misses, setup.OfflineAfter - 1) + 1;
        if (misses == setup.OfflineAfter)
            session.NoteAbsence(reason);
    }
}
