using Multidrop;
using Multidrop.Drivers;

namespace NewDriver;

internal sealed class PumpProtocol(DeviceSetup setup) : DeviceProtocol(setup)
{
    public override DataPoint Locate(string address) => Address.Parse(address) switch
    {
        { Location: "speed", IsBare: true } => new Register(new Registers(this), Telegram.Speed),
        { Location: "total", IsBare: true } => new Register(new Registers(this), Telegram.Total),
        _ => throw MultidropException.Invalid($"A pump has no '{address}'. {Values.Suggest(address, ["speed", "total"])}"),
    };

    public override async ValueTask ProbeAsync(Session session) =>
        await AskAsync(session, Effect.Read, Telegram.Read, Telegram.Speed);

    public async ValueTask<ushort> AskAsync(Session session, Effect effect, byte command, byte register, ushort value = 0)
    {
        var request = new PumpRequest(new(IsReply: false, (byte)(Setup.Station ?? 0), command, register, value), effect);
        var reply = Telegram.From((await session.ExchangeAsync(request)).Span);
        return reply.Command == command
            ? reply.Value
            : throw MultidropException.Refused(reply.Value, "The pump refuses. It doses only at a speed above 0.");
    }

    private sealed class Registers(PumpProtocol pump) : Area
    {
        public override int MaxRead => 1;

        public override async ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, int start, int count) =>
            BitConverter.GetBytes(await pump.AskAsync(session, Effect.Read, Telegram.Read, (byte)start));
    }

    private sealed class Register(Area area, byte number) : DataPoint(area, number, length: 1)
    {
        public override Reading Decode(ReadOnlySpan<byte> bytes) => Reading.Good(BitConverter.ToUInt16(bytes));

        public override Operation? Write(object value) =>
            Start == Telegram.Speed ? new WriteSpeed(Values.ToInteger<ushort>(value, 0, 100)) : null;
    }
}
