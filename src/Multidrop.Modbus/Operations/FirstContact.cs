using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Modbus;

[Operation(
    "first-contact", Effect.Read,
    "Tries the settings by reading max-read registers from an address that reading does not clear.")]
internal sealed record FirstContact(string Address = "hr:0") : FirstContactOperation<ModbusProtocol>
{
    protected override void Check(ModbusProtocol device)
    {
        if (device.IsBroadcast)
            throw MultidropException.Invalid("Station 0 is the broadcast, which nobody answers. Give the device's own station.");
        device.CheckRange(Place().Start, Math.Max(2, device.Dialect.MaxRead));
    }

    protected override IEnumerable<ContactStep> Steps(ModbusProtocol device, Session session)
    {
        var (table, start) = Place();
        async ValueTask<(FindingKind, string)> TryAsync(
            int count, Func<byte[], (FindingKind, string)> judge, Func<string, (FindingKind, string)> refused)
        {
            try
            {
                return judge((await device.ReadAsync(session, table.Read, start, count)).ToArray());
            }
            catch (MultidropException refusal) when (refusal.Code is > 0 and <= ExceptionCodes.IllegalValue)
            {
                return refused(refusal.Reason);
            }
        }

        yield return new(
            "The device answers with this line and station",
            () => TryAsync(
                1, _ => Confirmed($"It sent {Address}."), reason => Confirmed($"It answered, but refused {Address}. {reason}")),
            "Check the station, and on a serial line baud, format and the polarity of the pair.");
        yield return new(
            $"Values of two registers have the order {Values.Format(device.Dialect.Order)}",
            () => TryAsync(2, bytes => Open(InEveryOrder(bytes)), _ => Open("Give address= a float that the device shows.")));
        yield return new(
            $"One read may have {device.Dialect.MaxRead} registers",
            () => TryAsync(
                device.Dialect.MaxRead, _ => Confirmed($"It sent as many from {Address}."),
                reason => Open($"{reason} Either its table has a hole there, or max-read must be lower.")),
            "Lower max-read.");
        yield return Untried(
            "Its manual counts addresses from 0, as the wire does", "Read a value that you know, and its neighbours.");
        yield return Untried("It takes the writes that single-writes chooses", "It takes a write.");
    }

    private static string InEveryOrder(byte[] bytes) => "As a float they are " + string.Join(", ", Enum.GetValues<ByteOrder>()
        .Select(order => Invariant(
            $"{new ValueLayout(DataType.F32, order).Decode(bytes).Value ?? "no number"} in {Values.Format(order)}")))
        + ". Compare with its display.";

    private (Table Table, int Start) Place() =>
        Table.Parse(Drivers.Address.Parse(Address).Location) is ({ HoldsBits: false } table, var start, null)
            ? (table, start)
            : throw MultidropException.Invalid($"'{Address}' is no register. Give one such as hr:0 or ir:12.");
}
