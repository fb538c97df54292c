using System.Runtime.CompilerServices;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Modbus;

/// <summary>What a kind of device allows in one request, and how it orders bytes.</summary>
internal sealed record Dialect(int MaxRead, int MaxWrite, int MaxBits, ByteOrder Order, bool SingleWrites)
{
    public Quirks Quirks { get; init; }

    /// <summary>Whether its driver has the settings that admit <see cref="Quirks"/>.</summary>
    public bool HasLenientSettings { get; init; }

    public bool MultipleWrites => !Quirks.HasFlag(Quirks.NoMultipleWrites);
}

/// <summary>One Modbus station: its tables, and the single requests that everything else is made of.</summary>
internal class ModbusProtocol : DeviceProtocol
{
    private const int MostKeptReads = 64;

    // The same few reads come again and again, and a request is immutable.
    private readonly Dictionary<TableRun, ModbusRequest> reads = [];
    private readonly TableArea[] areas;
    private readonly WideArea[] wideAreas;
    private readonly int station;
    private readonly Proofs proofs;

    // Null until somebody asks with a max-age, so that nobody else pays for it.
    private RecentReads? recent;

    public ModbusProtocol(DeviceSetup setup, Envelope envelope, Dialect dialect, bool isBroadcast)
        : base(setup)
    {
        (Envelope, Dialect, IsBroadcast, station) = (envelope, dialect, isBroadcast, setup.Station ?? 1);
        areas = [.. Table.All.Select(table => new TableArea(this, table))];
        wideAreas = dialect.Quirks.HasFlag(Quirks.WideRegisters)
            ? [new(this, Table.HoldingRegisters), new(this, Table.InputRegisters)]
            : [];
        proofs = new(ChosenProbe()) { SuggestsSettings = dialect.HasLenientSettings, HasWideRegisters = wideAreas.Length > 0 };
        if (envelope == Envelope.Rtu && setup.Format.DataBits != 8)
            setup.Refuse("format", "Modbus RTU needs 8 data bits. Set the format to 8N1 or 8E1, as the devices have it.");
        if (envelope == Envelope.Rtu && setup.Text("flow-control")?.Contains("xon", StringComparison.OrdinalIgnoreCase) == true)
        {
            setup.Refuse(
                "flow-control", "XON and XOFF occur in Modbus RTU's data, where flow control would remove them. Take it off.");
        }
    }

    public Envelope Envelope { get; }

    public Dialect Dialect { get; }

    public bool IsBroadcast { get; }

    public override bool IsBroadcastStation => IsBroadcast;

    /// <summary>What is added to every address on the wire.</summary>
    protected int Shift { get; init; }

    /// <summary>The quirks of a request that is not about registers of 32 bits.</summary>
    private Quirks RequestQuirks => Dialect.Quirks & ~Quirks.WideRegisters;

    public TableArea AreaOf(Table table) => areas[(int)table.Read - 1];

    public int OnWire(int address) => address + Shift;

    public (int Frames, int Bytes) CostOfRead(int dataBytes) =>
        (2, Envelope.LengthOf(Pdu.ShortLength) + Envelope.LengthOf(2 + dataBytes));

    public override DataPoint Locate(string address) =>
        LocateAnySize(Address.Parse(address), address)
        ?? throw MultidropException.Invalid(
            $"'{address}' is not a Modbus address. Give hr:N, ir:N, coil:N or di:N with the wire address from 0, " +
            "or a conventional number of five or six digits, such as 40001 or 00001; " +
            "then perhaps a type such as :f32 and an order such as :cdab.");

    public override string? WordsAt(string first, int offset, int count) =>
        Table.Parse(Address.Parse(first).Location) is ({ HoldsBits: false } table, var start, null)
            ? Invariant($"{table.Prefix}:{start + offset}:u16:abcd[{count}]")
            : null;

    /// <summary>The station may have restarted, or have had another master meanwhile.</summary>
    public override ValueTask OpenAsync(Session session)
    {
        recent?.Clear();
        return default;
    }

    public override async ValueTask ProbeAsync(Session session)
    {
        if (proofs.TakeWantedProbe() is { } wanted)
            await PassAsync(session, Pdu.Of(wanted.Read, wanted.Address, wanted.Count), Effect.Read);
        else
            await ReadAsync(session, proofs.Probe with { Address = Math.Max(0, proofs.Probe.Address - Shift) });
    }

    public void CheckRange(int address, long count)
    {
        if (address < 0 || count < 1 || address + count > Pdu.AddressSpace - Shift)
        {
            throw MultidropException.Invalid(
                Invariant($"{count} addresses from {address} do not lie within 0 to {Pdu.AddressSpace - Shift - 1}."));
        }
    }

    /// <summary>One read. Returns words as they came, and bits as one byte each.</summary>
    public ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, Function function, int address, int count) =>
        ReadAsync(session, new TableRun(function, address, count));

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, TableRun run) =>
        DataOf(await AskAsync(session, run), run);

    /// <summary>The first half of a read, for a hot path that would rather not allocate for one more async method.</summary>
    public ValueTask<ReadOnlyMemory<byte>> AskAsync(Session session, TableRun run)
    {
        var onWire = run with { Address = OnWire(run.Address) };
        if (!reads.TryGetValue(onWire, out var request))
        {
            if (reads.Count == MostKeptReads)
                reads.Clear();
            reads[onWire] = request = ModbusRequest.Read(Envelope, station, onWire, proofs, RequestQuirks);
        }

        proofs.NoteAsked(onWire);
        return recent is null ? ExchangeAsync(session, request) : AskAndKeepAsync(session, request, onWire);
    }

    /// <summary>The second half.</summary>
    public ReadOnlyMemory<byte> DataOf(ReadOnlyMemory<byte> reply, TableRun run)
    {
        var data = Accept(reply, wasWrite: false)[2..];
        proofs.NoteAnswered(run with { Address = OnWire(run.Address) });
        return run.Read.IsAboutBits() ? Pdu.UnpackBits(data.Span, run.Count) : data;
    }

    /// <summary>One write, of words as they go or of bits as one byte each.</summary>
    public ValueTask WriteAsync(Session session, Function function, int address, ReadOnlyMemory<byte> values, Effect effect)
    {
        var pdu = function switch
        {
            Function.WriteCoil => Pdu.Of(function, OnWire(address), values.Span[0] != 0 ? Pdu.CoilOn : 0),
            Function.WriteRegister => Pdu.Of(function, OnWire(address), Pdu.Word(values.Span, 0)),
            _ => Pdu.WriteMany(function, OnWire(address), values.Span),
        };
        return WriteAsync(session, pdu, effect);
    }

    /// <summary>A request whose reply only acknowledges it, so that it can be a broadcast too.</summary>
    public async ValueTask WriteAsync(Session session, byte[] pdu, Effect effect, bool isWide = false)
    {
        if (IsBroadcast)
        {
            await TellAsync(session, pdu, effect);
            return;
        }

        if ((Function)pdu[0] is var function and not Function.WriteFileRecord)
            proofs.NoteAsked(new(Table.Of(function).Read, Pdu.Word(pdu, 1), 1, isWide));
        var request = new ModbusRequest(
            Envelope, Envelope.Wrap(station, pdu), effect, proofs, isWide ? Dialect.Quirks : RequestQuirks);
        Accept(await ExchangeAsync(session, request), wasWrite: effect != Effect.Read);
    }

    /// <summary>A request that nobody answers.</summary>
    public async ValueTask TellAsync(Session session, byte[] pdu, Effect effect) => await session.ExchangeAsync(
        new Message(Envelope.Wrap(station, pdu), effect) { QuietAfter = Setup.Get(ModbusSettings.BroadcastTurnaround) });

    /// <summary>Any other request. Returns the PDU of its reply.</summary>
    public async ValueTask<ReadOnlyMemory<byte>> RequestAsync(
        Session session, byte[] pdu, Effect effect, int? vendorReplyLength = null)
    {
        var request = new ModbusRequest(Envelope, Envelope.Wrap(station, pdu), effect, proofs, RequestQuirks)
        {
            VendorReplyLength = vendorReplyLength,
        };
        return Accept(await ExchangeAsync(session, request), wasWrite: effect != Effect.Read);
    }

    /// <summary>The run that another master's request reads, or the first address that it writes; null for others.</summary>
    public TableRun? RunOf(ReadOnlySpan<byte> pdu) => PassedPdu.RunOf(pdu, hasWideRegisters: wideAreas.Length > 0);

    /// <summary>It may be called on the caller's thread.</summary>
    public void NoteWanted(TableRun run) => proofs.NoteWanted(run);

    /// <summary>The reply to a read by wire address, if a poll or a call has had its data within that time.</summary>
    public byte[]? RecentReply(Session session, TableRun run, TimeSpan maxAge) =>
        (recent ??= new()).Find(run, session.Now - maxAge, session.WriteCount);

    /// <summary>Sends another master's request as it is. Returns the PDU of its reply, be that an exception.</summary>
    public async ValueTask<ReadOnlyMemory<byte>> PassAsync(Session session, byte[] pdu, Effect effect)
    {
        var quirks = RunOf(pdu) is { IsWide: true } ? Dialect.Quirks : RequestQuirks;
        var request = new ModbusRequest(Envelope, Envelope.Wrap(station, pdu), effect, proofs, quirks);
        var (askedAt, writes) = (session.Now, session.WriteCount);
        var reply = Envelope.Unwrap(await session.ExchangeAsync(request));
        if (request.Run is { } run && reply.Span[0] < Pdu.ExceptionFlag)
        {
            proofs.NoteAnswered(run);
            Keep(session, run, reply, askedAt, writes);
        }

        return reply;
    }

    /// <summary>Returns a reply's PDU, or throws the exception that it is.</summary>
    public ReadOnlyMemory<byte> AcceptWrite(ReadOnlyMemory<byte> pdu) =>
        pdu.Span[0] < Pdu.ExceptionFlag ? pdu : throw Refusal(pdu.Span[1], wasWrite: true);

    /// <summary>What a write of the user's own to these addresses does.</summary>
    public virtual Effect EffectOfWrite(Table table, int address, int count) => Effect.RepeatableWrite;

    /// <summary>Whether an exception code may be about the addresses, rather than about the moment.</summary>
    public virtual bool BlamesAddresses(int? code) =>
        code is ExceptionCodes.IllegalAddress or ExceptionCodes.IllegalValue or ExceptionCodes.DeviceFailure;

    protected virtual ValueTask<ReadOnlyMemory<byte>> ExchangeAsync(Session session, ModbusRequest request) =>
        session.ExchangeAsync(request);

    protected virtual MultidropException Refusal(int code, bool wasWrite)
    {
        var reason = Invariant($"Modbus exception {code}: {ExceptionCodes.Meaning(code)}.");
        return wasWrite && ExceptionCodes.LeavesWriteOpen(code)
            ? new(ErrorKind.OutcomeUnknown, $"The write may or may not have been carried out. {reason}") { Code = code }
            : MultidropException.Refused(code, reason);
    }

    protected TablePoint? LocateInTable(Address parsed, string text)
    {
        if (TablePlace.Parse(parsed, text, Dialect.Order) is not (var table, var start, var layout, var bit) place)
            return null;
        CheckRange(start, place.Length);
        if (layout.IsNumeric && layout.ElementBytes / 2 > Dialect.MaxRead)
            throw MultidropException.Invalid($"'{text}' needs more registers at once than max-read allows.");
        return new(this, table, start, (int)place.Length, layout, bit);
    }

    private async ValueTask<ReadOnlyMemory<byte>> AskAndKeepAsync(Session session, ModbusRequest request, TableRun onWire)
    {
        var (askedAt, writes) = (session.Now, session.WriteCount);
        var reply = await ExchangeAsync(session, request);
        if (Envelope.Unwrap(reply) is { Span: [< Pdu.ExceptionFlag, ..] } pdu)
            Keep(session, onWire, pdu, askedAt, writes);
        return reply;
    }

    /// <summary>A late reply, or one that a write has crossed, may show the station as it was before that write.</summary>
    private void Keep(Session session, TableRun run, ReadOnlyMemory<byte> pdu, TimeSpan askedAt, long writesBefore)
    {
        if (session.ReplyTime >= askedAt && session.WriteCount == writesBefore)
            recent?.Keep(run, pdu, session.ReplyTime, writesBefore);
    }

    private DataPoint? LocateAnySize(Address parsed, string text) =>
        wideAreas.Length > 0 && Table.Parse(parsed.Location) is var (table, start, bit)
        && Array.Find(wideAreas, area => area.Table == table)?.Locate(parsed, text, start, bit) is { } wide
            ? wide
            : LocateInTable(parsed, text);

    private TableRun? ChosenProbe()
    {
        if (Setup.Get(ModbusSettings.ProbeAddress) is not { Length: > 0 } address)
            return null;
        try
        {
            var parsed = Address.Parse(address);
            if (LocateAnySize(parsed, address) is { } point && point.Length <= point.Area.MaxRead
                && Table.Parse(parsed.Location) is var (table, _, _))
            {
                return new(table.Read, point.Start, point.Length, IsWide: point is WidePoint);
            }

            Setup.Refuse("probe-address", $"'{address}' is not an address that one request reads. Give one such as hr:0[2].");
        }
        catch (MultidropException mistake)
        {
            Setup.Refuse("probe-address", mistake.Reason);
        }

        return null;
    }

    private ReadOnlyMemory<byte> Accept(ReadOnlyMemory<byte> reply, bool wasWrite)
    {
        var pdu = Envelope.Unwrap(reply);
        if (pdu.Span[0] < Pdu.ExceptionFlag)
            return pdu;
        var refusal = Refusal(pdu.Span[1], wasWrite);
        throw refusal.Code == ExceptionCodes.IllegalFunction && Dialect.HasLenientSettings
            && ExceptionCodes.Alternative((Function)(pdu.Span[0] & ~Pdu.ExceptionFlag)) is { } advice
            ? refusal.WithDetail(advice)
            : refusal;
    }
}
