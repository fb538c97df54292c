using Multidrop.Modbus;

namespace Multidrop.ModbusServer;

/// <summary>A unit whose registers are tags, of any driver.</summary>
/// <param name="plan">Its map.</param>
/// <param name="map">The tags' present values.</param>
/// <param name="allMaps">Those of every mapped unit, since a tag may stand in several.</param>
/// <param name="context">The way to the plant.</param>
/// <param name="lines">The clients' turns.</param>
/// <param name="log">The server's log.</param>
internal sealed class MappedUnit(
    MappedUnitPlan plan, RegisterMap map, IReadOnlyList<RegisterMap> allMaps, ExtensionContext context, LineShares lines,
    ServerLog log) : Unit(plan.Number, log)
{
    public override Answer? ReadAtOnce(ReadOnlySpan<byte> pdu) => Read(pdu, mayAskDevice: true);

    public override async Task<Answer> ServeAsync(Request request)
    {
        try
        {
            return await (PassedPdu.IsRead(request.Pdu.Span) ? ReadBackAsync(request) : WriteAsync(request))
                .ConfigureAwait(false);
        }
        catch (MultidropException error)
        {
            return Answer.Exception(request.Pdu.Span, error.Kind);
        }
    }

    private Answer? Read(ReadOnlySpan<byte> pdu, bool mayAskDevice) =>
        !((Function)pdu[0]).IsRead() ? Answer.Exception(pdu, ExceptionCodes.IllegalFunction, ErrorKind.Invalid)
        : Access.Parse(pdu) is { HasLegalCount: true } read ? map.Read(read, mayAskDevice)
        : Answer.Exception(pdu, ExceptionCodes.IllegalValue, ErrorKind.Invalid);

    /// <summary>A client that checks its write must not be shown the last poll before it.</summary>
    private async Task<Answer> ReadBackAsync(Request request)
    {
        if (Read(request.Pdu.Span, mayAskDevice: true) is { } known)
            return known;
        var written = Access.Parse(request.Pdu.Span) is { } read ? map.WrittenIn(read) : [];
        foreach (var tags in written.GroupBy(pair => pair.Tag.Device))
        {
            var names = tags.Select(pair => pair.Tag.Name);
            var samples = await lines
                .InTurnAsync(request, tags.Key, () => context.Plant.ReadManyAsync(tags.Key.Name, names, request.Cancellation))
                .ConfigureAwait(false);
            foreach (var (sample, (_, writes)) in samples.Zip(tags))
                map.Confirm(sample, writes);
        }

        return Read(request.Pdu.Span, mayAskDevice: false) ?? throw new InvalidOperationException("The map gave no answer.");
    }

    private async Task<Answer> WriteAsync(Request request)
    {
        if (!((Function)request.Pdu.Span[0]).IsTableAccess())
            return RefuseWrite(request, ExceptionCodes.IllegalFunction, "A mapped unit has the functions 1 to 6, 15 and 16.");
        if (Access.Parse(request.Pdu.Span) is not { HasLegalCount: true } write)
            return RefuseWrite(request, ExceptionCodes.IllegalValue, "The request is malformed.");
        var entries = map.EntriesIn(write);
        if (MappedWrite.Objection(write, entries) is { } objection)
            return RefuseWrite(request, ExceptionCodes.IllegalAddress, objection);
        if (MappedWrite.Decode(write, entries) is not { } values)
            return RefuseWrite(request, ExceptionCodes.IllegalValue, "It holds a value that its address's type does not have.");

        var caller = CallerOf(request, context, plan, CommandRole.Operate);
        var device = entries[0].Tag.Device;
        PlantCommand command = values is [var only]
            ? new WriteTagCommand(caller, entries[0].Tag.Path, only.Value)
            : new WriteTagsCommand(caller, device.Name, values);
        var mayHaveWritten = true;
        try
        {
            await lines.ExecuteAsync(request, device, command).ConfigureAwait(false);
            return new(Access.Acknowledgement(request.Pdu.Span));
        }
        catch (MultidropException error) when (error.Kind is ErrorKind.Denied or ErrorKind.Invalid)
        {
            mayHaveWritten = false;
            var isTagClosed = error.Kind == ErrorKind.Denied && caller.Role != CommandRole.View;
            return isTagClosed || (error.Kind == ErrorKind.Invalid && !entries.TrueForAll(entry => entry.IsWritable))
                ? Answer.Exception(request.Pdu.Span, ExceptionCodes.IllegalAddress, error.Kind)
                : Answer.Exception(request.Pdu.Span, error.Kind);
        }
        finally
        {
            foreach (var other in mayHaveWritten ? allMaps : [])
                other.NoteWritten(entries.Select(entry => entry.Tag));
        }
    }
}
