using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Modbus;

[Operation("first-contact", Effect.Read, "Tries the driver's assumptions on the device, and says what it has shown of each.")]
internal sealed record RecorderFirstContact : FirstContactOperation<LogoprintProtocol>
{
    protected override TimeSpan ExtraTime(LogoprintProtocol device) => device.Handshake.LongestWrite;

    protected override IEnumerable<ContactStep> Steps(LogoprintProtocol device, Session session)
    {
        async ValueTask<object?> ReadAsync(string name)
        {
            var datum = RecorderField.Named(name);
            return datum.Decode((await device.ReadWordsAsync(session, datum.Address, datum.Words)).Span).Value;
        }

        yield return new(
            "It is a LOGOPRINT 500 with this addressing",
            async () => await ReadAsync("group") is var group && group is Map.RecorderGroup
                ? Confirmed("Its device group is 13.")
                : Contradicted($"Its device group reads {group}, not 13. Try the other addressing."),
            "Check baud, format and station against its configuration.");
        yield return new("Texts have their first character in a word's high byte", async () =>
            await ReadAsync("name") is var name && name is string text && text.StartsWith("LP", StringComparison.Ordinal)
                ? Confirmed($"It calls itself '{name}', and its clock reads '{await ReadAsync("clock")}'.")
                : Contradicted($"It calls itself '{name}', where 'LP 500' was expected."));
        yield return new("Floats have their low word first", async () =>
            Open(Invariant($"input1 reads {await ReadAsync("input1")}. Compare with its display; 200000 is out of range.")));
        yield return new("A block is fetched within handshake-timeout, and its status word says so", async () =>
        {
            var began = session.Now;
            await device.Handshake.ReadAsync(session, Map.DisplayTexts, 0, Map.DisplayTexts.Length);
            return Confirmed(Invariant($"The display texts came in {(session.Now - began).TotalMilliseconds:F0} ms."));
        });
        yield return Untried(
            "The status word keeps its direction bit after a commit", "Call print, which should end with the line printed.");
        yield return Untried(
            "A reset clears the marker at 0x408", "Switch it off and on during multidrop run, and look for reset.");
    }
}
