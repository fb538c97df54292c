using static Multidrop.OmronNt.Tests.Play;

namespace Multidrop.OmronNt.Tests;

/// <summary>
/// The meaning of the online transfer's cases. A single frame is played inside the shortest transfer that has it.
/// </summary>
internal static class TransferPlays
{
    public static readonly byte[] Data = [0x12, 0x34, 0xAB, 0xCD];

    public static Play For(string name, Sizes most) => name switch
    {
        "xfer-download-screen" => Download(most.Screen, Data),
        "xfer-download-odd" => Download(2, [1, 2, 3]),
        "xfer-download-blocks" => Download(3, Rig.Counting(130)),
        "xfer-download-blocks-ack-each" => Download(3, Rig.Counting(130)),
        "xfer-upload-screen" => Query(nt => nt.Store(26, Data), c => c.UploadScreenAsync(26), Data),
        "xfer-upload-blocks" => Query(nt => nt.Store(3, Rig.Counting(130)), c => c.UploadScreenAsync(3), Rig.Counting(130)),
        "xfer-upload-all" => Query(StoreTwo, ListScreensAsync, "1=12 34 AB CD, 26=55 AA"),
        "xfer-download-system" => Download(TerminalDataKind.SystemMemory),
        "xfer-download-tables" => Download(TerminalDataKind.Tables),
        "xfer-download-marks" => Download(TerminalDataKind.Marks),
        "xfer-upload-system" => Upload(TerminalDataKind.SystemMemory),
        "xfer-upload-tables" => Upload(TerminalDataKind.Tables),
        "xfer-upload-marks" => Upload(TerminalDataKind.Marks),
        "xfer-history-time" => History(ScreenHistoryOrder.Time, new(5, 1, "START"), new(most.Screen, 1, "JAM")),
        "xfer-history-frequency" => History(ScreenHistoryOrder.Frequency, new(most.Screen, 18, "JAM"), new(5, 2, "START")),
        "xfer-bad-checksum" =>
            Download(1, Data) with { DriverSteps = steps => steps.Select((step, i) => i == 2 ? steps[5] : step) },
        "xfer-data-unannounced" => Nak(0xF1, most) with { Then = NothingStored },
        "xfer-data-expected" => Nak(0xF2, most) with { Then = NothingStored },
        "xfer-nak-f0" => Nak(0xF0, most) with { Given = nt => nt.ScreenMemoryBytes = 2, Then = NothingStored },
        "xfer-nak-f1" => Nak(0xF1, most),
        "xfer-nak-f2" => Nak(0xF2, most),
        "xfer-nak-f3" =>
            Nak(0xF3, most) with { Operator = nt => nt.InterruptTransfer(), Then = nt => Assert.False(nt.IsInTransfer) },
        "xfer-nak-f4" or "xfer-nak-7bit" => Nak(0xF4, most),
        "xfer-nak-f9" => Nak(0xF9, most) with { Given = nt => nt.HasEprom = true },
        "xfer-ack" => Download(1, Data) with { DriverSteps = steps => [Begin, .. Item(most), steps[0], End] },
        "xfer-start-end" => Query(_ => { }, c => c.UploadScreenAsync(1), []) with
        {
            DriverSteps = steps => [steps[0], Checked(most.IsLarge ? "s0001" : "s01"), End with { FromHost = false }, steps[1]],
            Then = nt => Assert.False(nt.IsInTransfer),
        },
        "xfer-checksum-example" => Query(_ => { }, c => c.UploadScreenAsync(762), []) with
        {
            DriverSteps = steps => [Begin, steps[0], End with { FromHost = false }, End],
        },
        _ => throw new InvalidOperationException($"The case {name} has no play."),
    };

    /// <summary>What must be said to the simulator around a single frame.</summary>
    public static IReadOnlyList<ConformanceStep> SimulatorSteps(
        string name, Sizes most, IReadOnlyList<ConformanceStep> steps) => name switch
        {
            "xfer-ack" or "xfer-nak-f0" => [Begin, .. Item(most), steps[0]],
            "xfer-nak-f1" => [Begin, Item(most)[1], steps[0]],
            "xfer-nak-f2" => [Begin, Item(most)[0], Checked("u0"), steps[0]],
            "xfer-nak-f3" => [Begin, steps[0]],
            "xfer-nak-f4" => [Begin, Cases.Host("^t000\r"), steps[0]],
            "xfer-nak-7bit" => [Begin, Cases.Host("^t000\r"),
            steps[0] with { Bytes = [.. steps[0].Bytes.Select((one, i) => i == 2 ? (byte)(one | 0x80) : one)] }],
            "xfer-nak-f9" => [Begin, Item(most)[0], steps[0]],
            "xfer-checksum-example" => [Begin, steps[0], End with { FromHost = false }],
            _ => steps,
        };

    public static ConformanceStep Checked(string text) => Cases.Host($"^{text}{(byte)-text.Sum(letter => letter):X2}\r");

    public static Play Download(int screen, byte[] data) =>
        Command(c => c.DownloadScreenAsync(screen, data), nt => nt.Stored(screen), data);

    private static ConformanceStep Begin => Cases.Host("^x");

    private static ConformanceStep End => Checked("y");

    private static ConformanceStep[] Item(Sizes most) =>
        [Checked(most.IsLarge ? "r00010004" : "r010004"), Checked("z041234ABCD")];

    private static Play Download(TerminalDataKind kind) =>
        Command(c => c.DownloadDataAsync(kind, Data), nt => nt.Stored(kind), Data);

    private static Play Upload(TerminalDataKind kind) => Query(nt => nt.Store(kind, Data), c => c.UploadDataAsync(kind), Data);

    private static Play History(ScreenHistoryOrder order, params ScreenHistoryRecord[] records) =>
        Query<IReadOnlyList<ScreenHistoryRecord>>(
        nt => Array.ForEach([.. records.SelectMany(record => Enumerable.Repeat(record, record.Count))],
            one => EscPlays.Logged(one.Screen, one.Message)(nt)),
        c => c.ReadHistoryAsync(order), records);

    /// <summary>A download that draws the case's NAK. After a wrong checksum the driver tries three times in all.</summary>
    private static Play Nak(int code, Sizes most) => new()
    {
        Calls = async client => Assert.Equal(code, (await client.DownloadScreenAsync(1, Data).FailsAs(ErrorKind.Refused)).Code),
        DriverSteps = steps =>
        [
            Begin,
            .. Enumerable.Repeat(Item(most).Append(steps.First(step => !step.FromHost)), code == 0xF4 ? 3 : 1).SelectMany(
                attempt => attempt),
            End,
        ],
    };

    private static void NothingStored(OmronNtSimulator nt) => Assert.Empty(nt.Stored(1));

    private static void StoreTwo(OmronNtSimulator nt)
    {
        nt.Store(26, new byte[] { 0x55, 0xAA });
        nt.Store(1, Data);
    }

    private static async Task<string> ListScreensAsync(OmronNtClient client) =>
        string.Join(", ", (await client.UploadScreensAsync()).Select(screen => $"{screen.Screen}={Values.Hex(screen.Data)}"));
}
