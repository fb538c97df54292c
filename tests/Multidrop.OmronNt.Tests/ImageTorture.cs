using System.Globalization;

namespace Multidrop.OmronNt.Tests;

/// <summary>
/// The torture of a terminal behind a <see cref="FaultyCard"/>, which has no wire for the common one to spoil. A writer, a reader
/// and the operator all work on the same few numerals. Each value has its writer's serial number in both halves.
/// </summary>
internal sealed class ImageTorture(
    SimulatedPlant plant, OmronNtSimulator terminal, FaultyCard card, Random random, VirtualTime time)
{
    private const int Writes = 300;
    private const int FirstOfOperator = 5000;

    /// <summary>Entry 1 has words of its own on the C200H.</summary>
    private static readonly int[] Entries = [1, 50, 51, 52];

    /// <summary>How old a good value may be: the time of a report, and an access that is late by a timeout.</summary>
    private static readonly TimeSpan Staleness = 1.Seconds();

    private readonly Dictionary<(int Entry, int Value), TimeSpan> heldUntil = [];
    private readonly Dictionary<int, int> held = Entries.ToDictionary(entry => entry, _ => 0);
    private readonly HashSet<(int Serial, bool IsHighHalf)> applied = [];
    private readonly Dictionary<int, Exception?> outcomes = [];
    private readonly List<string> inputs = [];
    private readonly List<string> violations = [];
    private bool isOver;
    private int goodValues;

    private OmronNtClient Client => plant.Plant.Device<OmronNtClient>("nt");

    /// <summary>Runs rounds until the card has had so many accesses. The settings are those of the common torture.</summary>
    public static IEnumerable<string> Run(string driver)
    {
        var seed = (int)Setting("MULTIDROP_TORTURE_SEED", 1);
        for (var left = Setting("MULTIDROP_TORTURE_EXCHANGES", 10_000); left > 0; seed++)
        {
            var report = "";
            VirtualTime.Run(
                async time =>
                {
                    var (terminal, random) = (Rig.Simulator(driver, "", time), new Random(seed));
                    var card = new FaultyCard(terminal.Image!, random, time);
                    var link = Rig.Link(driver, $"timeout={FaultyCard.Timeout.Milliseconds}ms every=200ms");
                    TagOptions[] tags = [.. Entries.Select(entry => new TagOptions($"n{entry}", $"numeral:{entry}"))];
                    link = link with { Devices = [link.Devices[0] with { Tags = tags }] };
                    await using var plant =
                        new SimulatedPlant(m => m.AddOmronNt().AddProcessImage("card", card).AddLink(link), time);
                    report = await new ImageTorture(plant, terminal, card, random, time).RunAsync(seed, driver == Rig.Bus);
                    left -= card.Accesses;
                },
                TimeSpan.FromDays(1));
            yield return report;
        }
    }

    private static long Setting(string name, long fallback) =>
        Environment.GetEnvironmentVariable(name) is { } text ? long.Parse(text, CultureInfo.InvariantCulture) : fallback;

    private static int EntryOf(int serial) => Entries[serial % Entries.Length];

    private static char LetterOf(int entry) => (char)('A' + (entry % 26));

    private async Task<string> RunAsync(int seed, bool isBus)
    {
        terminal.NumeralWritten += OnApplied;
        card.AfterWrite = NoteValues;
        await plant.StartAsync();
        var events = plant.Plant.Events("nt").Gather();
        _ = CheckSamplesAsync();
        await Task.WhenAll(WriteAsync(), ReadAsync(), OperateAsync(), KeepBusyAsync());

        card.IsMended = true;
        await time.Delay(60.Seconds());
        await Client.ShowScreenAsync(7);
        CheckOutcomes(isBus);
        var told = events.Where(one => one.Name is "key-pressed" or "numeral-entered").Select(Rig.Spell).ToList();
        var next = 0;
        foreach (var one in told)
            Require((next = inputs.IndexOf(one, next) + 1) > 0, $"Not what the operator did, or told twice: {one}");

        Assert.True(
            violations.Count == 0, $"Replay with MULTIDROP_TORTURE_SEED={seed}.\n{string.Join('\n', violations.Take(10))}");
        Assert.Empty(card.Overlaps);
        Assert.Equal(7, terminal.Screen);
        var (done, unknown) = (outcomes.Values.Count(error => error is null), outcomes.Values.Count(IsUnknown));
        var report = $"{card.Accesses} accesses, {card.Seen.Count} kinds of fault, {done} writes done and {unknown} unknown, " +
            $"{goodValues} good values, {told.Count} of {inputs.Count} inputs";
        Assert.True(card.Seen.Count >= 10 && done > 50 && unknown > 10 && goodValues > 500 && told.Count > 50, report);
        return report;
    }

    private static bool IsUnknown(Exception? error) => error is MultidropException { Kind: ErrorKind.OutcomeUnknown };

    private void CheckOutcomes(bool isBus)
    {
        foreach (var (serial, error) in outcomes.Where(pair => isBus || EntryOf(pair.Key) != Entries[0]))
        {
            var (low, high) = (applied.Contains((serial, false)), applied.Contains((serial, true)));
            Require(error is not null || (high && low == isBus), $"Reported done but not applied: {serial}");
            Require(
                error is null || IsUnknown(error) || !(low || high), $"Applied although its caller was told otherwise: {serial}");
        }
    }

    private void Require(bool condition, string violation)
    {
        if (!condition)
            violations.Add($"{time.Elapsed}: {violation}");
    }

    // SYSMAC BUS writes the low half first. The host's latest serial number in the value tells whose write this is.
    private void OnApplied(int entry, int value)
    {
        var serial = ((int[])[value / 10_000, value % 10_000]).Max(half => half < FirstOfOperator ? half : 0);
        Require(applied.Add((serial, value / 10_000 == serial)), $"Applied twice: {serial}");
        Require(entry == EntryOf(serial), $"Write {serial} went to entry {entry}");
        NoteValues();
    }

    private void NoteValues()
    {
        foreach (var entry in Entries)
            (heldUntil[(entry, held[entry])], held[entry]) = (time.Elapsed, terminal.Numeral(entry));
    }

    private void CheckValue(int entry, int value)
    {
        goodValues++;
        var isRecent = heldUntil.TryGetValue((entry, value), out var until) && time.Elapsed - until <= Staleness;
        Require(value == held[entry] || isRecent, $"Entry {entry} read as {value}, but holds {held[entry]}");
    }

    private async Task CheckSamplesAsync()
    {
        await foreach (var sample in plant.Plant.Subscribe("*"))
        {
            if (sample.Quality == Quality.Good)
                CheckValue(int.Parse(sample.Tag[1..], null), (int)sample.Value!);
        }
    }

    private async Task<Exception?> CallAsync(Func<CancellationToken, Task> call)
    {
        using var cancellation = new CancellationTokenSource(random.Next(8) == 0 ? random.Next(900).Ms() : 1000.Seconds(), time);
        var error = await Record.ExceptionAsync(() => call(cancellation.Token).WaitAsync(35.Seconds(), time));
        Require(error is null or OperationCanceledException or MultidropException, $"A call ended with {error}");
        return error;
    }

    private async Task WriteAsync()
    {
        for (var serial = 1; serial <= Writes; serial++, await time.Delay(random.Next(900).Ms()))
        {
            outcomes[serial] = await CallAsync(token => Client.WriteNumeralAsync(EntryOf(serial), serial * 10_001, token));
            if (serial % 5 != 0)
                continue;
            var (entry, at) = (random.Next(50, 53), random.Next(30));
            var text = $"{LetterOf(entry)}{serial % 7}{LetterOf(entry)}";
            var error = await CallAsync(token => Client.WriteStringAtAsync(entry, at + 1, text, token));
            Require(error is not null || terminal.Text(entry).PadRight(40)[at..(at + 3)] == text, $"Text {text} did not arrive");
            foreach (var other in Enumerable.Range(50, 3))
                Require(terminal.Text(other).Where(char.IsLetter).All(one => one == LetterOf(other)), $"Stray text in {other}");
        }

        isOver = true;
    }

    private async Task ReadAsync()
    {
        for (; !isOver; await time.Delay(random.Next(1000).Ms()))
        {
            var entry = EntryOf(random.Next(100));
            await CallAsync(async token => CheckValue(entry, await Client.ReadNumeralAsync(entry, token)));
        }
    }

    // At times one input follows the next as fast as SYSMAC BUS can report them.
    private async Task OperateAsync()
    {
        for (var serial = FirstOfOperator; !isOver; serial++)
        {
            await time.Delay((random.Next(2) == 0 ? 361 : random.Next(361, 3000)).Ms());
            var isKey = random.Next(4) == 0;
            var (key, entry, value) = (serial % 12, EntryOf(random.Next(100)), serial * 10_001);
            inputs.Add(isKey ? $"key-pressed key={key}" : $"numeral-entered entry={entry} value={value}");
            if (isKey)
                terminal.PressKey(key);
            else
                terminal.EnterNumeral(entry, value);
            NoteValues();
        }
    }

    private async Task KeepBusyAsync()
    {
        while (!isOver)
        {
            await time.Delay(random.Next(20_000).Ms());
            terminal.IsBusy = true;
            await time.Delay(random.Next(100, 1500).Ms());
            terminal.IsBusy = false;
        }
    }
}
