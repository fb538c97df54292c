using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Modbus;

/// <summary>A LOGOPRINT 500: a Modbus station with names for its data, a check of its identity, and a watch for resets.</summary>
internal sealed class LogoprintProtocol : ModbusProtocol
{
    private const ushort Marker = 1;
    private const int MostTriesWhileNotReady = 5;

    private static readonly Dialect Limits = new(Map.MostWords, Map.MostWords, Map.MostBits, ByteOrder.Cdab, SingleWrites: true);

    private readonly NamedPoints names;
    private bool isMarkerSet;

    public LogoprintProtocol(DeviceSetup setup)
        : base(setup, Envelope.Rtu, Limits, isBroadcast: false)
    {
        Shift = LogoprintSettings.Shift(setup);
        Handshake = new(this);
        names = new(this);
    }

    public Handshake Handshake { get; }

    public override TimeSpan Turnaround => LogoprintSettings.Turnaround(Setup);

    public override TimeSpan? VisitEvery => Setup.Get(LogoprintSettings.ResetCheck) is { Ticks: > 0 } period ? period : null;

    public override (int Frames, int Bytes) VisitCost => AreaOf(Table.HoldingRegisters).Cost(1);

    public override DataPoint Locate(string address)
    {
        var parsed = Address.Parse(address);
        return RecorderField.Find(parsed) is { } named
            ? names.PointOf(named)
            : LocateInTable(parsed, address) ?? throw RecorderField.Unknown(parsed, address);
    }

    /// <summary>The wrong addressing raises no error: the recorder just returns the neighbouring words.</summary>
    public override async ValueTask OpenAsync(Session session)
    {
        await base.OpenAsync(session);
        if (!Setup.Get(LogoprintSettings.CheckIdentity))
            return;
        var advice = Shift == 0
            ? "If it is one and is set to J-BUS, set addressing = jbus."
            : "If it is one and is set to MOD-BUS, set addressing = modbus.";
        try
        {
            if (await ReadWordAsync(session, Map.Group) is var group and not Map.RecorderGroup)
            {
                throw new MultidropException(
                    ErrorKind.Refused, $"The station gives device group {group}, where a LOGOPRINT 500 gives 13. {advice}");
            }
        }
        catch (MultidropException refusal) when (refusal.Code == ExceptionCodes.IllegalAddress)
        {
            throw MultidropException.Refused(
                ExceptionCodes.IllegalAddress, $"The station has no device group, which a LOGOPRINT 500 has. {advice}");
        }
    }

    /// <summary>A reset clears the marker, and may have come with a change of the addressing.</summary>
    public override async ValueTask VisitAsync(Session session)
    {
        if (await ReadWordAsync(session, Map.ResetMarker) != Marker)
        {
            if (isMarkerSet)
            {
                isMarkerSet = false;
                Raise("reset");
                Reopen();
                await OpenAsync(session);
            }

            await WriteWordAsync(session, Map.ResetMarker, Marker, Effect.RepeatableWrite);
        }

        isMarkerSet = true;
    }

    /// <summary>Words in as many requests as they take.</summary>
    public async ValueTask<ReadOnlyMemory<byte>> ReadWordsAsync(Session session, int address, int count)
    {
        var bytes = new byte[2 * count];
        for (var done = 0; done < count; done += Map.MostWords)
        {
            var words = Math.Min(Map.MostWords, count - done);
            (await ReadAsync(session, Function.ReadHoldingRegisters, address + done, words)).CopyTo(bytes.AsMemory(2 * done));
        }

        return bytes;
    }

    public async ValueTask<ushort> ReadWordAsync(Session session, int address) =>
        Pdu.Word((await ReadWordsAsync(session, address, 1)).Span, 0);

    public ValueTask WriteWordAsync(Session session, int address, ushort value, Effect effect) =>
        WriteAsync(session, Function.WriteRegister, address, Pdu.ToBytes([value]), effect);

    /// <summary>Each write to the print block's status word can print a line.</summary>
    public override Effect EffectOfWrite(Table table, int address, int count)
    {
        var (first, last) = Map.WordsUnder(table.HoldsBits, address, count);
        return first <= Map.PrintText.Status && Map.PrintText.Status <= last ? Effect.UnrepeatableWrite : Effect.RepeatableWrite;
    }

    public override bool BlamesAddresses(int? code) => code == ExceptionCodes.IllegalAddress;

    /// <summary>A recorder that says it is not ready has done nothing, so asking again is safe for writes too.</summary>
    protected override async ValueTask<ReadOnlyMemory<byte>> ExchangeAsync(Session session, ModbusRequest request)
    {
        for (var tries = 1; ; tries++)
        {
            var reply = await session.ExchangeAsync(request);
            if (Envelope.PduOf(reply.Span) is not [>= Pdu.ExceptionFlag, RecorderErrors.NotReady] || tries == MostTriesWhileNotReady)
                return reply;
            await session.DelayAsync(Setup.Get(LogoprintSettings.HandshakePoll));
        }
    }

    protected override MultidropException Refusal(int code, bool wasWrite) =>
        MultidropException.Refused(code, Invariant($"Exception {code}: {RecorderErrors.Exception(code)}."));
}
