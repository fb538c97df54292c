using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>Reads a list through the module's monitor, and registers it first unless the module is known to hold it.</summary>
internal abstract record Monitoring<TResult>(IReadOnlyList<string> Addresses) : Operation<MelsecProtocol, TResult>
{
    /// <summary>A registration and a poll, each with a repeat and the proof that it may need.</summary>
    private const int TimeoutsHeld = 8;

    protected override string Subject => string.Join(' ', Addresses.Take(16));

    protected abstract Unit Unit { get; }

    protected override void Check(MelsecProtocol device)
    {
        if (device.Map.Cpu is { IsFx: true })
            throw MultidropException.Invalid("An FX has no monitor commands. Use read.");
        var list = Lists.Of(device.Map, Verb.Register, Unit, Addresses);
        var (weight, most) =
            (device.Map.Cpu?.MonitorWeight(list.Entries.Span) ?? list.Count, list.Command.Limit(device.Dialect.Coding));
        if (weight > most)
        {
            throw MultidropException.Invalid($"The monitor holds {most} {Unit.Plural()}, but the list needs {weight}" +
                $"{(weight > list.Count ? ", as this CPU counts each X twice" : "")}. Shorten it, or use read.");
        }
    }

    protected override async ValueTask<TResult> RunAsync(MelsecProtocol device, Session session)
    {
        var list = Lists.Of(device.Map, Verb.Register, Unit, Addresses);
        var isKept = device.KeepsMonitor && device.Monitored is { } kept && kept.Command == list.Command
            && kept.Entries.Span.SequenceEqual(list.Entries.Span);
        device.Monitored = null;
        try
        {
            if (isKept)
                return await PollAsync(device, session, list);
        }
        catch (MultidropException refusal) when (refusal.Code == EndCodes.BadCount)
        {
            // A reset of the CPU has erased the list.
        }

        session.Hold(device.Setup.Timeout * TimeoutsHeld);
        session.Stage = "register";
        await device.AskAsync(session, list);
        return await PollAsync(device, session, list);
    }

    protected abstract TResult Result(ReadOnlySpan<byte> data);

    private async ValueTask<TResult> PollAsync(MelsecProtocol device, Session session, Instruction list)
    {
        session.Stage = "monitor";
        var data =
            await device.AskAsync(session, new(Commands.For(Verb.Monitor, list.Command.Target, Unit)) { Count = list.Count });
        device.Monitored = device.KeepsMonitor ? list : null;
        return Result(data.Span);
    }
}

[Operation("monitor-bits", Effect.Read, "Reads a list of up to 40 bit devices at once, registered as needed (commands 06, 08).")]
internal sealed record MonitorBits(IReadOnlyList<string> Addresses) : Monitoring<bool[]>(Addresses)
{
    protected override Unit Unit => Unit.Bit;

    protected override bool[] Result(ReadOnlySpan<byte> data) => Units.ToFlags(data);
}

[Operation(
    "monitor-words", Effect.Read,
    "Reads a list of up to 20 devices (07, 09) or extension registers (1A, 1B), registered as needed.")]
internal sealed record MonitorWords(IReadOnlyList<string> Addresses) : Monitoring<ushort[]>(Addresses)
{
    protected override Unit Unit => Unit.Word;

    protected override ushort[] Result(ReadOnlySpan<byte> data) => Units.ToWords(data);
}
