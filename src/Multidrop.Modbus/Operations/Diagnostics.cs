using Multidrop.Drivers;

namespace Multidrop.Modbus;

/// <summary>What function 11 returns.</summary>
/// <param name="IsBusy">Whether the station is still working on an earlier command.</param>
/// <param name="Events">How many requests it has carried out.</param>
public sealed record ModbusEventCounter(bool IsBusy, int Events);

/// <summary>How much of a station's identification to read. Each level includes those before it.</summary>
public enum IdentificationLevel
{
    /// <summary>Vendor, product code and revision.</summary>
    Basic,

    /// <summary>Also the vendor's address on the web, and the names of product, model and application.</summary>
    Regular,

    /// <summary>Also the vendor's own objects.</summary>
    Extended,
}

[Operation("read-exception-status", Effect.Read, "Reads the eight status bits with function 7.")]
internal sealed record ReadExceptionStatus : Inquiry<byte>
{
    protected override async ValueTask<byte> RunAsync(ModbusProtocol device, Session session) =>
        (await device.RequestAsync(session, [(byte)Function.ReadExceptionStatus], Effect.Read)).Span[1];
}

[Operation("read-diagnostic", Effect.Read, "Function 8: the echo test (0), the diagnostic register (2) or a counter (11 to 18).")]
internal sealed record ReadDiagnostic(ushort SubFunction, ushort Data = 0) : Inquiry<ushort>
{
    protected override void CheckArguments(ModbusProtocol device)
    {
        if (!Pdu.OnlyReads(SubFunction))
            throw MultidropException.Invalid("Only the sub-functions 0, 2 and 11 to 18 are reads. Send others with 'diagnose'.");
    }

    protected override async ValueTask<ushort> RunAsync(ModbusProtocol device, Session session) =>
        Pdu.Word((await device.RequestAsync(session, Pdu.Of(Function.Diagnostics, SubFunction, Data), Effect.Read)).Span, 3);
}

[Operation("clear-counters", Effect.UnrepeatableWrite, "Clears the counters and the diagnostic register with function 8.")]
internal sealed record ClearCounters : Inquiry<Done>
{
    protected override async ValueTask<Done> RunAsync(ModbusProtocol device, Session session)
    {
        await device.RequestAsync(session, Pdu.Of(Function.Diagnostics, Pdu.ClearCounters, 0), Effect.UnrepeatableWrite);
        return default;
    }
}

[Operation("diagnose", Effect.UnrepeatableWrite, "Any sub-function of function 8. 1, 3 and 4 need allow-destructive.")]
internal sealed record Diagnose(ushort SubFunction, ushort Data = 0) : Inquiry<ushort>
{
    protected override bool IsDestructive => Pdu.CutsOff(SubFunction);

    protected override async ValueTask<ushort> RunAsync(ModbusProtocol device, Session session)
    {
        var request = Pdu.Of(Function.Diagnostics, SubFunction, Data);
        if (SubFunction != Pdu.ListenOnly)
            return Pdu.Word((await device.RequestAsync(session, request, Effect.UnrepeatableWrite)).Span, 3);
        await device.TellAsync(session, request, Effect.UnrepeatableWrite);
        return 0;
    }
}

[Operation("read-event-counter", Effect.Read, "Reads how many requests the station has carried out, with function 11.")]
internal sealed record ReadEventCounter : Inquiry<ModbusEventCounter>
{
    protected override async ValueTask<ModbusEventCounter> RunAsync(ModbusProtocol device, Session session)
    {
        var reply = await device.RequestAsync(session, [(byte)Function.ReadEventCounter], Effect.Read);
        return new(Pdu.Word(reply.Span, 1) != 0, Pdu.Word(reply.Span, 3));
    }
}

[Operation("report-server-id", Effect.Read, "Reads the station's description with function 17, in the vendor's own layout.")]
internal sealed record ReportServerId : Inquiry<byte[]>
{
    protected override async ValueTask<byte[]> RunAsync(ModbusProtocol device, Session session) =>
        (await device.RequestAsync(session, [(byte)Function.ReportServerId], Effect.Read))[2..].ToArray();
}

[Operation("read-identification", Effect.Read, "Reads vendor, product and revision with function 43/14.")]
internal sealed record ReadIdentification(IdentificationLevel Level = IdentificationLevel.Basic)
    : Inquiry<IReadOnlyDictionary<string, string>>
{
    protected override void CheckArguments(ModbusProtocol device) =>
        Values.Require("level", (int)Level, 0, (int)IdentificationLevel.Extended);

    protected override async ValueTask<IReadOnlyDictionary<string, string>> RunAsync(ModbusProtocol device, Session session)
    {
        var objects = new Dictionary<string, string>();
        byte first = 0;
        while (true)
        {
            byte[] request = [(byte)Function.Encapsulated, Pdu.Identification, (byte)(Level + 1), first];
            var reply = (await device.RequestAsync(session, request, Effect.Read)).ToArray();
            foreach (var (id, _, text) in Identification.ObjectsOf(reply))
                objects[Identification.NameOf(id)] = text;
            if (reply[Identification.MoreFollowsAt] != Identification.MoreFollows)
                return objects;
            if (reply[Identification.NextObjectAt] <= first)
                throw new MultidropException(ErrorKind.BadFrame, "The station's identification goes round in a circle.");
            first = reply[Identification.NextObjectAt];
        }
    }
}
