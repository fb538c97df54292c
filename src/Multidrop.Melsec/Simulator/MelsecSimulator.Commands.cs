namespace Multidrop.Melsec;

// What each request does. A refused one changes nothing.
public sealed partial class MelsecSimulator
{
    /// <summary>The module keeps one list, for all hosts and stations.</summary>
    private Instruction? monitored;

    /// <summary>Whether the request has to wait for its CPU.</summary>
    internal bool IsHeldUp(in Instruction request) =>
        request.Command.NeedsCpu && stations.GetValueOrDefault(request.Station)?.Fault == MelsecCpuFault.Silent;

    /// <summary>The reply; empty if there is none.</summary>
    internal byte[] Serve(in Instruction request)
    {
        var command = request.Command;
        if (command == Commands.Loopback)
            return Dialect.GoodReply(command, [(byte)request.Count, .. request.Data.Span]);
        if (command == Commands.FixedBuffer)
            return TakeBuffer(request);
        if (!stations.TryGetValue(request.Station, out var cpu))
            return Dialect.Reply(command.Code, EndCodes.NoSuchStation);
        return (command.NeedsCpu ? cpu.Fault : MelsecCpuFault.None, command.Verb) switch
        {
            (MelsecCpuFault.Unreachable, _) => Dialect.Reply(command.Code, EndCodes.CpuUnreachable),
            (MelsecCpuFault.OffTheLink, _) => Dialect.Reply(command.Code, EndCodes.OffTheLink),
            (MelsecCpuFault.BusFault, _) when command.Target == Target.SpecialModule =>
                Dialect.Reply(command.Code, EndCodes.BusFault),
            (_, Verb.Identify) => Dialect.GoodReply(command, [(byte)cpu.Memory.Model.TypeCode, 0]),
            (_, Verb.Control) => Dialect.Reply(command.Code, cpu.Obey(command)),
            (_, Verb.Read) => Read(cpu, request),
            (_, Verb.Monitor or Verb.Register) when cpu.Memory.Model.IsFx => Dialect.Reply(command.Code, EndCodes.UnknownCommand),
            (_, Verb.Monitor) => Monitor(command),
            (_, Verb.Register) => Dialect.Reply(command.Code, Register(cpu, request)),
            _ => Dialect.Reply(command.Code, Write(cpu, request)),
        };
    }

    /// <summary>The reply to a STOP leaves before the connections close.</summary>
    internal void AfterReply()
    {
        if (IsShut)
            CloseAll();
    }

    private static Cells[] FindEntries(MelsecCpuSimulator cpu, Instruction list) =>
        Array.ConvertAll(list.Entries.ToArray(), entry => cpu.Memory.Find(list.Command, entry, 1));

    private static int FirstError(Cells[] all) => Array.Find(all, cells => cells.Result != EndCodes.Done).Result;

    private Cells FindRun(MelsecCpuSimulator cpu, in Instruction request) => cpu.Memory.Find(
        request.Command, request.Head, request.Count,
        request.Command.Limit(Dialect.Coding, DeviceType.WithCode(request.Head.Code, cpu.Memory.Model), cpu.Memory.Model));

    private byte[] Read(MelsecCpuSimulator cpu, in Instruction request) => FindRun(cpu, request) switch
    {
        { Result: EndCodes.Done } cells => Dialect.GoodReply(request.Command, cells.Read().Span),
        var cells => Dialect.Reply(request.Command.Code, cells.Result),
    };

    private int Write(MelsecCpuSimulator cpu, in Instruction request)
    {
        var command = request.Command;
        var isList = command.Verb == Verb.Scatter;
        if (isList && request.Count > command.Limit(Dialect.Coding, cpu: cpu.Memory.Model))
            return EndCodes.BadCount;
        var targets = isList ? FindEntries(cpu, request) : [FindRun(cpu, request)];
        if (FirstError(targets) is not EndCodes.Done and var error)
            return error;
        if (!cpu.Accepts(request, AllowsWritesInRun))
            return EndCodes.CpuRuns;

        var data =
            command.Unit == Unit.Bit ? Array.ConvertAll(request.Data.ToArray(), bit => (byte)(bit & 1)) : request.Data.ToArray();
        foreach (var (i, part) in data.Chunk(data.Length / targets.Length).Index())
        {
            targets[i].Write(part);
            Written?.Invoke(new(
                request.Station, command.Code,
                Region.Name(command.Target, isList ? request.Entries.Span[i] : request.Head, cpu.Memory.Model),
                command.Unit == Unit.Word ? Units.ToWords(part) : Array.ConvertAll(part, value => (ushort)value)));
        }

        cpu.HasPendingParameters |= command.Target == Target.Parameters;
        return EndCodes.Done;
    }

    private int Register(MelsecCpuSimulator cpu, in Instruction list)
    {
        var result = cpu.Memory.Model.MonitorWeight(list.Entries.Span) > list.Command.Limit(Dialect.Coding)
            ? EndCodes.BadCount
            : FirstError(FindEntries(cpu, list));
        monitored = result == EndCodes.Done ? list : monitored;
        return result;
    }

    /// <summary>
    /// The list is read from the station that it was registered for, whoever asks. That is the worst that a host may meet.
    /// </summary>
    private byte[] Monitor(Command command)
    {
        if (monitored is not { } list || (list.Command.Target, list.Command.Unit) != (command.Target, command.Unit))
            return Dialect.Reply(command.Code, EndCodes.BadCount);
        var all = FindEntries(stations[list.Station], list);
        return FirstError(all) is not EndCodes.Done and var error
            ? Dialect.Reply(command.Code, error)
            : Dialect.GoodReply(command, [.. all.SelectMany(cells => cells.Read().ToArray())]);
    }

    private byte[] TakeBuffer(in Instruction buffer)
    {
        if (buffer.Count == 0 || buffer.Count > buffer.Command.Limit(Dialect.Coding))
            return Dialect.Reply(buffer.Command.Code, EndCodes.BadBufferCount);
        if (!TakesBuffers || !Cpu.IsRunning)
            return [];
        BufferReceived?.Invoke(Units.ToWords(buffer.Data.Span));
        return Dialect.GoodReply(buffer.Command);
    }
}
