using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>
/// One CPU behind the module: its addresses, the single exchange that all else is made of, and what it sends unasked.
/// </summary>
internal sealed class MelsecProtocol(DeviceSetup setup) : DeviceProtocol(setup)
{
    private static readonly Instruction IdleCheck = Instruction.Carrying(Commands.Loopback, "idle"u8.ToArray());

    private readonly ConcurrentDictionary<Region, RegionArea> areas = [];
    private readonly AddressMap map = new(MelsecSettings.CpuOf(setup), setup.Get(MelsecSettings.ExtensionBlocks));
    private readonly bool hasProcedure = setup.Get(MelsecSettings.Procedure);
    private readonly int station = MelsecSettings.StationOf(setup);
    private readonly int timer = MelsecSettings.TimerOf(setup);
    private readonly int mostRead = setup.Get(MelsecSettings.MaxRead);
    private readonly int mostWritten = setup.Get(MelsecSettings.MaxWrite);
    private MelsecRequest? lastRequest;
    private bool hasAskedSinceVisit;

    public Dialect Dialect { get; } = MelsecSettings.DialectOf(setup);

    public AddressMap Map => RequireProcedure(true).map;

    /// <summary>The list that the module is known to hold for us.</summary>
    public Instruction? Monitored { get; set; }

    /// <summary>
    /// The module has one monitor list for all stations, so a neighbour on the link may replace ours at any time.
    /// </summary>
    public bool KeepsMonitor => Setup.Get(MelsecSettings.KeepMonitor) && !SharesLink;

    public override TimeSpan? VisitEvery =>
        hasProcedure && Setup.Get(MelsecSettings.IdleCheck) is { Ticks: > 0 } period ? period : null;

    public override (int Frames, int Bytes) VisitCost => Cost(IdleCheck);

    public MelsecProtocol RequireProcedure(bool isNeeded) => (isNeeded, hasProcedure) switch
    {
        (true, false) => throw MultidropException.Invalid(
            "A connection with procedure = off carries only send-raw-buffer. Use another of the module's connections."),
        (false, true) => throw MultidropException.Invalid(
            "Bare data would be taken for a command. Use send-fixed-buffer, or procedure = off if the connection has none."),
        _ => this,
    };

    public override DataPoint Locate(string address) => PointOf(Variable.Parse(Map, address));

    /// <summary>Bits of one kind are read as words, 2048 at a time, unless a single read of bits covers them all.</summary>
    public override IReadOnlyList<DataPoint> Arrange(IReadOnlyList<DataPoint> points)
    {
        if (points is [{ Area: var only } point] && point.Length <= only.MaxRead)
            return points;
        var spread = points.OfType<VariablePoint>().Where(one => one.Region.Device is { IsBit: true })
            .GroupBy(one => one.Region.InWords)
            .Where(kin => kin.Any(one => one.Region.Unit == Unit.Word)
                || kin.Max(one => one.Start + one.Length) - kin.Min(one => one.Start) > kin.First().Area.MaxRead)
            .SelectMany(kin => kin.Where(one => one.Region.Unit == Unit.Bit))
            .Distinct().ToDictionary(DataPoint (one) => one, one => PointOf(one.Variable.InWords()));
        return [.. points.Select(one => spread.GetValueOrDefault(one) ?? one)];
    }

    public override string WordsAt(string first, int offset, int count) =>
        $"{Map.Find(first).AsWords().After(offset)}:u16[{count}]";

    public override ValueTask OpenAsync(Session session)
    {
        (Monitored, hasAskedSinceVisit) = (null, true);
        return default;
    }

    public override async ValueTask ProbeAsync(Session session)
    {
        if (hasProcedure)
            await AskAsync(session, new(Commands.ReadCpuType));
    }

    public override async ValueTask VisitAsync(Session session)
    {
        try
        {
            if (!hasAskedSinceVisit)
                await AskAsync(session, IdleCheck);
        }
        finally
        {
            hasAskedSinceVisit = false;
        }
    }

    public override void OnReport(ReadOnlySpan<byte> frame, bool mayBeLateReply)
    {
        if (!hasProcedure)
        {
            Raise("raw-buffer-received", ("bytes", frame.ToArray()));
            return;
        }

        var (verdict, _, _, buffer) = RequestCodec.Decode(Dialect.Coding, frame);
        var result = verdict != Verdict.Whole ? EndCodes.NotHex
            : buffer.Count == 0 || buffer.Count > Setup.Get(MelsecSettings.BufferWords) ? EndCodes.BadBufferCount
            : EndCodes.Done;
        Answer(Dialect.Reply(Commands.FixedBuffer.Code, result));
        if (result == EndCodes.Done)
            Raise("buffer-received", ("words", Units.ToWords(buffer.Data.Span)));
        else
            Raise("buffer-refused", ("code", result), ("count", buffer.Count));
    }

    /// <summary>The most units of a region that this command moves at once.</summary>
    public int Limit(Command command, Region region) => command.Unit == Unit.Word && !command.IsForBuffer
        ? Math.Min(command.Limit(Dialect.Coding, region.Device, map.Cpu), command.Verb == Verb.Read ? mostRead : mostWritten)
        : command.Limit(Dialect.Coding, cpu: map.Cpu);

    public (int Frames, int Bytes) Cost(Instruction instruction) =>
        (2, (RequestCodec.BinaryLength(instruction.Command, instruction.Count) * (int)Dialect.Coding)
            + Dialect.GoodReplyLength(instruction));

    public ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, Location head, int count) =>
        AskAsync(session, new(head.Region.Read) { Head = head.Place, Count = count });

    /// <summary>One exchange. Returns the reply's data, or throws its end code.</summary>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<ReadOnlyMemory<byte>> AskAsync(Session session, Instruction instruction, TimeSpan? timeout = null)
    {
        var to = instruction.Command.NeedsCpu ? station : Instruction.LocalStation;
        var asked = instruction with { Station = to, Timer = timer };

        // A read in a loop asks the same again, and a request is immutable.
        var request = lastRequest = lastRequest?.Asks(asked, timeout) == true ? lastRequest : new(Dialect, asked, timeout);
        hasAskedSinceVisit = true;
        return request.Accept(await session.ExchangeAsync(request));
    }

    private VariablePoint PointOf(Variable variable) =>
        new(areas.GetOrAdd(variable.Head.Region, static (region, device) => new(device, region), this), variable);
}
