using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>
/// The far side of a fieldbus, with an output and an input area. It takes a request when that has changed and the one before is
/// answered, and shows the old reply until the new one is due.
/// </summary>
internal sealed class SimulatedImage(
    DeutschmannSimulator simulator, CyclicFormat format, DeviceSetup setup, Lock gate, TimeProvider time)
    : ProcessImage
{
    private readonly int inputOffset = setup.Get(DeutschmannSettings.InputOffset);
    private readonly int outputOffset = setup.Get(DeutschmannSettings.OutputOffset);
    private readonly byte[] output = new byte[format.RequestLength + ((format as DirectRecord)?.LogicBytes ?? 0)];
    private byte[] taken = new byte[format.RequestLength];
    private byte[] logicInputs = [];
    private byte[] input = [];
    private Telegram? shown;
    private long shownSince;
    private (Telegram? Reply, long Since, TimeSpan Delay)? coming;

    public override ValueTask ReadAsync(int offset, Memory<byte> bytes, CancellationToken cancellationToken)
    {
        lock (gate)
        {
            Cycle();
            input = simulator.IsFieldbusRunning ? Input() : input;
            for (var i = 0; i < bytes.Length; i++)
                bytes.Span[i] = input.ElementAtOrDefault(offset + i - inputOffset);
        }

        return default;
    }

    public override ValueTask WriteAsync(int offset, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken)
    {
        lock (gate)
        {
            Cycle();
            for (var i = 0; i < bytes.Length; i++)
            {
                if (offset + i - outputOffset is var at and >= 0 && at < output.Length)
                    output[at] = bytes.Span[i];
            }

            Cycle();
        }

        return default;
    }

    public void Restart() => (taken, shown, coming) = (new byte[format.RequestLength], null, null);

    private void Cycle()
    {
        if (!simulator.IsFieldbusRunning)
            return;
        if (output.Length > format.RequestLength && !output.AsSpan(format.RequestLength).SequenceEqual(logicInputs))
        {
            logicInputs = output[format.RequestLength..];
            simulator.Controller.Inputs = Bytes.Number([.. logicInputs.AsEnumerable().Reverse()]);
        }

        ShowIfDue();
        if (coming is null)
            Take(format.ParseRequest(output));
        ShowIfDue();
    }

    private void Take(Telegram? request)
    {
        if (format is DirectRecord ? output[0] != taken[0] : !output.AsSpan().StartsWith(taken))
        {
            taken = output[..format.RequestLength];
            if (request is not null || format is InterbusRecord)
                coming = (request is null ? null : simulator.Execute(request), time.GetTimestamp(), simulator.ReplyDelay);
        }
        else if (request is { IsCyclic: true } && Command.Find(request.Code)?.Effect == Effect.Read
            && time.GetElapsedTime(shownSince) >= simulator.ReplyDelay)
        {
            Show(simulator.Execute(request));
        }
    }

    private void ShowIfDue()
    {
        if (coming is var (reply, since, delay) && time.GetElapsedTime(since) >= delay)
            Show(reply);
    }

    private void Show(Telegram? reply) => (shown, shownSince, coming) = (reply, time.GetTimestamp(), null);

    private ProcessData Selected() =>
        simulator.Selected.IsOnBus ? simulator.Selected.ProcessData() : new() { Fault = Errors.Other };

    private byte[] Input() => (format, shown) switch
    {
        (InterbusRecord interbus, null) => interbus.ProcessRecord(Selected()),
        (InterbusRecord, { } last) => format.Reply(last),
        (DirectRecord, var last) => format.Reply(last ?? new(0, 0, []), Selected()),
        (DeviceNetRecord, var last) =>
        [
            .. last is null ? new byte[format.ReplyLength] : format.Reply(last),
            .. DeviceNetRecord.Strobe(Selected() with { BusError = simulator.BusError > 0 ? simulator.BusError : null }),
        ],
        (_, null) => [],
        (_, { } last) => format.Reply(last, simulator.Find(last.Id)?.ProcessData()),
    };
}
