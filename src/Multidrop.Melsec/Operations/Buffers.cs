using Multidrop.Drivers;

namespace Multidrop.Melsec;

[Operation(
    "send-fixed-buffer", Effect.UnrepeatableWrite,
    "Hands words to the PLC program, and waits until it has taken them (frame 60).")]
internal sealed record SendFixedBuffer(IReadOnlyList<ushort> Words) : Operation<MelsecProtocol, Done>
{
    protected override void Check(MelsecProtocol device) =>
        Values.Require(
            "The number of words", Words.Count, 1, Commands.FixedBuffer.Limit(device.RequireProcedure(true).Dialect.Coding));

    protected override TimeSpan ExtraTime(MelsecProtocol device) => device.Setup.Get(MelsecSettings.BufferTimeout);

    protected override async ValueTask<Done> RunAsync(MelsecProtocol device, Session session)
    {
        TimeSpan? patience = ExtraTime(device) is var time && time > device.Setup.Timeout ? time : null;
        await device.AskAsync(session, Instruction.Carrying(Commands.FixedBuffer, Units.ToData(Words)), patience);
        return default;
    }
}

[Operation("send-raw-buffer", Effect.UnrepeatableWrite, "Sends bytes on a connection without procedure. Nothing confirms them.")]
internal sealed record SendRawBuffer(byte[] Data) : Operation<MelsecProtocol, Done>
{
    protected override void Check(MelsecProtocol device)
    {
        device.RequireProcedure(false);
        Values.Require("The number of bytes", Data.Length, 1, Dialect.MostRawBytes);
    }

    protected override async ValueTask<Done> RunAsync(MelsecProtocol device, Session session)
    {
        await session.ExchangeAsync(new Message(Data, Effect.UnrepeatableWrite));
        return default;
    }
}

[Operation("read-random-access-buffer", Effect.Read, "Reads words of the module's random-access buffer (frame 61).")]
internal sealed record ReadRandomAccessBuffer(int Address, int Count = 1) : WordRead(Count)
{
    protected override Location Head(AddressMap map) => AddressMap.RandomAccessBuffer(Address);
}

[Operation("write-random-access-buffer", Effect.RepeatableWrite, "Writes words of the module's random-access buffer (frame 62).")]
internal sealed record WriteRandomAccessBuffer(int Address, IReadOnlyList<ushort> Values) : WriteRun
{
    protected override Location Head(AddressMap map) => AddressMap.RandomAccessBuffer(Address);

    protected override byte[] Encode() => Units.ToData(Values);
}
