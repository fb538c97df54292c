using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

[Operation("first-contact", Effect.Read, "Tries the driver's assumptions on the device, and says what it has shown of each.")]
internal sealed record FirstContact : FirstContactOperation<DeutschmannProtocol>
{
    /// <summary>A number that the profile gives to no parameter.</summary>
    private const ParameterId Unassigned = (ParameterId)0x0F;

    /// <summary>One step lists a whole program.</summary>
    protected override TimeSpan ExtraTime(DeutschmannProtocol device) => TimeSpan.FromMinutes(2);

    protected override IEnumerable<ContactStep> Steps(DeutschmannProtocol device, Session session)
    {
        var program = 0;
        yield return new($"The controller answers as {device.Format.Name} should", async () =>
        {
            var status = await device.Live.ReadStatusAsync(session);
            program = status.Program;
            return Confirmed($"It runs program {program}, and its fault is {status.Fault}.");
        }, "Check the settings interface and station, and the cable.");
        yield return new("Texts have their first character first", async () =>
        {
            var unit = await ReadIdentity.FromAsync(device, session);
            return Open($"It calls itself '{unit.Name}', with firmware '{unit.Software}'. Compare with its label.");
        });
        yield return new("A missing parameter is answered with its own status", () => TryMissingParameterAsync(device, session));
        yield return new("The position lies within the range that the parameters give", () => TryRangeAsync(device, session));
        yield return new("Output 1 is the lowest bit", async () =>
        {
            var on = (await device.Live.ReadOutputsAsync(session)).Index().Where(output => output.Item)
                .Select(output => $"{output.Index + 1}");
            var list = string.Join(", ", on.DefaultIfEmpty("none"));
            return Open($"The outputs that are on: {list}. Compare with its LEDs while the shaft stands.");
        });
        yield return new("A list of cams ends as assumed", async () =>
            await device.Cams.ListAllAsync(session, program, (_, _) => { }) is { Count: > 0 } cams
                ? Confirmed($"Program {program} has {cams.Count} cam(s).")
                : Open($"Program {program} seems to have no cams. Compare with its display."));
        yield return new(
            $"The first logic operand is {device.FirstOperand} on the wire", () => TryOperandsAsync(device, session, program));
        yield return new("A block of the EEPROM may be as long as eeprom-block says", async () =>
        {
            var size = Eeprom.BlockSize(device, 1);
            await Eeprom.ReadBlockAsync(device, session, 0, size);
            return Confirmed($"It sent a block of {size} bytes.");
        }, "Try a lower eeprom-block before you rely on backup.");
        yield return Untried(
            "A move of cams goes forwards, and teach-zero sets the position", "Try them with the machine stopped.");
        yield return Untried("erase-all may erase the settings too", "Take a backup before you use it.");
    }

    private static async ValueTask<(FindingKind Kind, string Evidence)> TryMissingParameterAsync(
        DeutschmannProtocol device, Session session)
    {
        var parameter = Parameter.Of(Unassigned);
        if (await device.AskIfKnownAsync(session, parameter.Read(Selector.Current)) is not { } reply)
            return Open("Its firmware is older than the parameter table, so the legacy commands are used.");
        return parameter.ValueIn(reply, Selector.Current) is { } value
            ? Contradicted($"It gave {value} for parameter 0F, which the profile lacks. Other values may mean nothing either.")
            : Confirmed("It said that it has no parameter 0F.");
    }

    private static async ValueTask<(FindingKind Kind, string Evidence)> TryRangeAsync(DeutschmannProtocol device, Session session)
    {
        var position = await device.Live.ReadPositionAsync(session);
        return await device.Model.RangeAsync(session) switch
        {
            null => Open($"The position is {position}, and it tells no range."),
            var range when position < range => Confirmed($"The position is {position} of {range}."),
            var range => Contradicted($"The position is {position}, but the range only {range}. Check the setting multi-turn."),
        };
    }

    /// <summary>
    /// An operand 0 occurs only where they count from 0. The last output's own number occurs only where from 1.
    /// </summary>
    private static async ValueTask<(FindingKind Kind, string Evidence)> TryOperandsAsync(
        DeutschmannProtocol device, Session session, int program)
    {
        var outputs = await device.Cams.OutputCountAsync(session);
        var verdict = Open(
            $"Program {program} has no rule for an output. Enter one with cam 1 at the controller, and try again.");
        for (var output = 1; output <= Math.Min(outputs, LogicCodec.MostTargets); output++)
        {
            if (await device.Outputs.ReadLogicRecordAsync(session, program, output, isMarker: false) is not { } record)
                return Open("This controller has no logic.");
            if (device.Outputs.RuleIn(record, output, isMarker: false) is not { } rule)
                continue;

            var onWire = LogicCodec.Decode(record, firstOperand: 1)?.Operands ?? [];
            int? first = onWire.Any(operand => operand.Number == 0) ? 0
                : onWire.Any(operand => operand.Source == LogicSource.Cam && operand.Number == outputs) ? 1
                : null;
            if (first is not null)
            {
                return first == device.FirstOperand
                    ? Confirmed($"Its rule '{rule}' fits only that.")
                    : Contradicted($"Its rule reads as '{rule}', with an operand that it lacks. Set first-operand = {first}.");
            }

            verdict = Open($"A rule reads as '{rule}'. If the controller shows other operands, change first-operand.");
        }

        return verdict;
    }
}
