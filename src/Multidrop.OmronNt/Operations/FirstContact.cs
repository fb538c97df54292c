using Multidrop.Drivers;

namespace Multidrop.OmronNt;

[Operation(
    "first-contact", Effect.Read,
    "Tries the driver's assumptions on the terminal. With transfer=on it leaves RUN for some seconds.")]
internal sealed record FirstContact(bool Transfer = false) : FirstContactOperation<TerminalProtocol>
{
    protected override IEnumerable<ContactStep> Steps(TerminalProtocol device, Session session) =>
    [
        .. device is EscProtocol terminal
            ? Queries(terminal, session).Concat(Transfers(terminal, session)) : Words(device, session),
        Untried("Text from code 80 up fits the setting character-set", "Write a string with such a letter, and look at it."),
    ];

    private static IEnumerable<ContactStep> Queries(EscProtocol device, Session session)
    {
        var line = device.Setup.Station is null
            ? "The terminal answers ESC Z" : "ESC @ with a decimal station selects the terminal";
        yield return new(
            line,
            async () => Confirmed($"Its battery is {((await device.ReadStatusAsync(session)).IsBatteryLow ? "low" : "good")}."),
            "Check baud, format and station against its switches, and that it is in RUN.");
        yield return new(
            $"It numbers its screens as an {Values.Format(device.Model.Kind)} does",
            async () => Confirmed($"It shows screen {await device.ReadAsync(session, Item.Screen, 0)}."),
            "Try the other model.");
        yield return new(
            "It answers ESC R with a lamp's state",
            async () => Confirmed($"Lamp 0 is in state {await device.ReadAsync(session, Item.Lamp, 0)}."));
        yield return Untried(
            "Keys are reported with ESC G, and stored input comes before any answer", "Press a key during multidrop run.");
        yield return Untried("ESC U locks the inputs, and write-digits keeps the other digits", "It takes those commands.");
    }

    private static IEnumerable<ContactStep> Words(TerminalProtocol device, Session session)
    {
        yield return new("The terminal's words lie where the settings say", async () =>
        {
            var status = await device.ReadStatusAsync(session);
            return !status.IsRunning ? Contradicted("Its RUN flag is off. Check that it is in RUN, and where its words begin.")
                : device is HostLinkProtocol ? Confirmed("It has written its RUN flag with Host Link frames.")
                : Open("The bit of its RUN flag is on. Take it out of RUN, and see that the bit goes off.");
        }, "Check the wiring, the line's settings or the image, and on SYSMAC WAY dm-start.");
        yield return Untried(
            "A command runs when its words change, and code F does nothing", "Call show-screen twice, and watch.");
        yield return Untried("Report words stay until the next report", "Enter a numeral during multidrop run.");
        yield return Untried("A negative numeral is marked with F", "Write one, and look at it.");
    }

    private IEnumerable<ContactStep> Transfers(EscProtocol device, Session session)
    {
        const string Checksum = "ESC x begins a transfer, and checksums are a two's complement";
        const string Rhythm = "Uploads are acknowledged as the setting ack says";
        const string Advice = "Give transfer=on. The terminal then leaves RUN for some seconds.";
        yield return !Transfer ? Untried(Checksum, Advice) : new(Checksum, async () =>
        {
            var history = await Upload.RunAsync(device, session, upload => upload.HistoryAsync(ScreenHistoryOrder.Time));
            return Confirmed($"It sent its history, with {history.Count} record(s).");
        }, "A terminal with an EPROM allows no transfer.");
        yield return !Transfer ? Untried(Rhythm, Advice) : new(Rhythm, async () =>
        {
            var data = await Upload.RunAsync(device, session, upload => upload.DataAsync(TerminalDataKind.Tables));
            return Open($"It sent {data.Length} bytes of tables. If the other ack gives more, that one is right.");
        }, "Try the other ack.");
        yield return Untried("A download's last block may be padded with 00", "Back up after a restore, and compare the files.");
    }
}
