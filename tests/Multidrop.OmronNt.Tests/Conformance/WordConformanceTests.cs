using System.Text.RegularExpressions;

namespace Multidrop.OmronNt.Tests;

public sealed partial class WordConformanceTests
{
    public static TheoryData<string> All => Cases.Of("sysmac-way", "sysmac-bus", "c200h", "c200h-swapped");

    [Theory]
    [MemberData(nameof(All))]
    public void TheDriverPlaysEachCase(string id)
    {
        var (one, play) = (Cases.All[id], WordPlays.For(Cases.All[id]));
        if (IsAboutAnEntryThatAlwaysHasWords(one))
        {
            var protocol = (WordProtocol)CreateProtocol(one, play);
            var steps = new WordCommands(MapOf(protocol), protocol.Text).StepsFor(
                new WriteStringAt(3, 1, "OMRON PC"), protocol.Known);
            Assert.Equal(one.Steps.Select(step => step.Bytes), steps.Select(WordBytes.ToBytes));
            return;
        }

        VirtualTime.Run(async time =>
        {
            var bare = new BareTerminal(DriverOf(one) == Rig.Bus, time);
            await using var plant = new SimulatedPlant(Configure(one, play), time);
            plant.Line("line").Replace("nt", bare);
            await plant.StartAsync();
            var rig = new Rig(plant, time);
            await time.Delay(300.Ms());

            await (play.Refused?.Invoke(rig.Client).FailsAs(ErrorKind.Invalid) ?? Task.CompletedTask);
            await (play.Calls?.Invoke(rig.Client) ?? Task.CompletedTask);
            foreach (var step in one.Steps.Where(step => !step.FromHost))
            {
                step.Bytes.CopyTo(bare.Memory, 2 * OffsetOf(one));
                await time.Delay(250.Ms());
            }

            Assert.Equal(play.Events, rig.Events);
            var expected =
                play.DriverSteps(one.Steps).Where(step => step.FromHost).Select(step => Values.Hex(step.Bytes)).ToList();
            if (one.Steps[0].FromHost && OffsetOf(one) > 0)
                Assert.Equal(expected.Single(), await WordsAsync(rig, bare.Image, one));
            else
                Assert.Equal(expected, bare.Commands.Where(words => !words.StartsWith("F0", StringComparison.Ordinal)));
            if (one.Name() == "idle")
                Assert.Equal(Values.Hex(one.Steps[0].Bytes), bare.Commands[0]);
        });
    }

    [Theory]
    [MemberData(nameof(All))]
    public void TheSimulatorPlaysEachCase(string id)
    {
        var (one, play) = (Cases.All[id], WordPlays.For(Cases.All[id]));
        Rig.Run(plant => Configure(one, play)(plant.WithoutPolls()), async rig =>
        {
            // On SYSMAC WAY the driver only holds the words, and one round of the terminal takes longer.
            var (terminal, round) = (rig.Terminal, DriverOf(one) == Rig.Way ? 1.Seconds() : 250.Ms());
            await PutAsync(rig, 0, [0xF0, 0]);
            await rig.Time.Delay(round);
            play.Given(terminal);
            List<string> seen = [];
            foreach (var act in play.Operator?.GetInvocationList().Cast<Action<OmronNtSimulator>>() ?? [])
            {
                act(terminal);
                for (var until = rig.Time.Elapsed + (2 * round); rig.Time.Elapsed < until; await rig.Time.Delay(round / 10))
                    seen.Add(await WordsAsync(rig, terminal.Image, one));
            }

            var reports = one.Steps.Where(step => !step.FromHost).Select(step => Values.Hex(step.Bytes));
            var changes = Changes(seen).SkipWhile(words => words != reports.First()).Take(Changes(reports).Count());
            Assert.Equal(Changes(reports), changes);

            var everShown = false;
            foreach (var step in one.Steps.Where(step => step.FromHost))
            {
                await PutAsync(rig, OffsetOf(one), step.Bytes);
                for (var i = 0; i < 10; i++, everShown |= terminal.Text(3).EndsWith("PC", StringComparison.Ordinal))
                    await rig.Time.Delay(round * (OffsetOf(one) > 0 ? 4 : 0.05));
            }

            if (IsAboutAnEntryThatAlwaysHasWords(one))
                Assert.True(everShown);
            else
                play.Then(terminal);
        });
    }

    /// <summary>On SYSMAC WAY, entry 3 has DM words. The driver writes those, and they soon undo what a command wrote.</summary>
    private static bool IsAboutAnEntryThatAlwaysHasWords(ConformanceCase one) =>
        one.Interface() == "sysmac-way" && one.Name() == "string";

    private static string DriverOf(ConformanceCase one) => one.Interface() switch
    {
        "sysmac-way" => Rig.Way,
        "sysmac-bus" => Rig.Bus,
        _ => Rig.C200H,
    };

    private static Action<PlantBuilder> Configure(ConformanceCase one, Play play) => Rig.Configure(DriverOf(one), string.Join(
        ' ', one.Sizes().Setting, "allow-destructive=on", DriverOf(one) == Rig.C200H ? "strings=0" : "",
        one.Interface() == "c200h-swapped" ? "low-word-first=on" : "", play.Settings));

    private static DeviceProtocol CreateProtocol(ConformanceCase one, Play play)
    {
        var (driver, devices) = PlantTesting.SetupOf(Configure(one, play));
        return driver.CreateProtocol(devices[0]);
    }

    private static WordMap MapOf(WordProtocol protocol) => OmronNtSettings.MapOf(protocol.Setup, WordInterface.SysmacWay);

    private static int OffsetOf(ConformanceCase one) => StatedOffset().Match(one.What) is { Success: true } stated
        ? int.Parse(stated.Groups[1].Value, null)
        : one.Steps[0].FromHost ? 0 : DriverOf(one) == Rig.Bus ? 2 : 8;

    private static IEnumerable<string> Changes(IEnumerable<string> all) =>
        all.Zip(all.Prepend("")).Where(pair => pair.First != pair.Second).Select(pair => pair.First);

    private static async Task<string> WordsAsync(Rig rig, ProcessImage? image, ConformanceCase one)
    {
        var bytes = new byte[one.Steps[0].Bytes.Length];
        if (DriverOf(one) == Rig.Way)
            return Values.Hex(WordBytes.ToBytes(await rig.Client.ReadAsync<ushort[]>($"dm:{OffsetOf(one)}[{bytes.Length / 2}]")));
        await image!.ReadAsync(2 * OffsetOf(one), bytes, default);
        return Values.Hex(bytes);
    }

    private static Task PutAsync(Rig rig, int offset, byte[] bytes) =>
        rig.Terminal.Image?.WriteAsync(2 * offset, bytes, default).AsTask()
        ?? rig.Client.WriteAsync($"dm:{offset}[{bytes.Length / 2}]", WordBytes.ToWords(bytes));

    [GeneratedRegex(@"^At n\+(\d+)")]
    private static partial Regex StatedOffset();
}
