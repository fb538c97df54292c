using System.Security.Cryptography;

namespace Multidrop.OmronNt.Tests;

/// <summary>The garbage is made of good frames that are cut, joined and changed, so that it gets past the first check.</summary>
[Trait("Category", "Fuzz")]
public sealed class FuzzTests
{
    private static readonly byte[][] Pieces =
        [.. Cases.All.Values.Where(one => one.Origin != "public").SelectMany(one => one.Steps).Select(step => step.Bytes)];

    private readonly Random random = new(1);

    [Theory]
    [InlineData(Rig.Esc, "")]
    [InlineData(Rig.Esc, "model=nt20m station=1")]
    [InlineData(Rig.Way, "")]
    public void FramingsAndExplanationsStayWithinAnyBytes(string name, string settings)
    {
        var (driver, devices) = PlantTesting.SetupOf(Rig.Configure(name, settings));
        var framing = driver.CreateFraming(devices);
        foreach (var bytes in Garbage(10))
        {
            var cut = framing.Examine(bytes, default);
            Assert.InRange(cut.Length, cut.Kind == CutKind.Incomplete ? 0 : 1, bytes.Length);
            var fields = driver.Explain(devices[0], bytes, random.Next(2) == 0, default)?.Fields ?? [];
            Assert.All(fields, field => Assert.InRange(field.Offset + field.Length, 1, bytes.Length));
        }
    }

    [Theory]
    [InlineData(Rig.Esc, "flow-control=xon-xoff")]
    [InlineData(Rig.Esc, "model=nt20m ack=block station=1")]
    [InlineData(Rig.Way, "")]
    [InlineData(Rig.Bus, "model=nt20m")]
    [InlineData(Rig.C200H, "")]
    public void ASimulatorStillWorksAfterAnyBytes(string driver, string settings) => VirtualTime.Run(
        async time =>
        {
            var terminal = Rig.Simulator(driver, settings, time);
            var bench = new SimulatorBench(terminal);
            foreach (var bytes in Garbage(10))
            {
                bench.Tell(bytes);
                await (terminal.Image?.WriteAsync(0, bytes.AsMemory(0, Math.Min(8, bytes.Length)), default) ?? default);
                await time.Delay(random.Next(300).Ms());
            }

            await time.Delay(100.Seconds());
            bench.Tell(Rig.Bytes(settings.Contains("nt20m", StringComparison.Ordinal) ? "^@01^02A" : "^0002A"));
            await (terminal.Image?.WriteAsync(0, new byte[] { 0, 0x42 }, default) ?? default);
            var plc = new HostLinkPlc { Words = { [0] = 0x42 } };
            for (var i = 0; driver == Rig.Way && i < 10; i++)
                bench.Tell(plc.Serve(bench.TakeFrames()[^1]).Response);
            Assert.Equal(42, terminal.Screen);
        },
        TimeSpan.FromDays(365));

    [Fact]
    public void ThePlcAnswersAnyBytesWithAGoodFrameOrNone()
    {
        var plc = new HostLinkPlc();
        foreach (var bytes in Garbage(10))
        {
            var response =
                plc.Serve(random.Next(2) == 0 ? bytes : Rig.Bytes(Rig.HostLink(Rig.Text(bytes).Split('*')[0]))).Response;
            Assert.True(response is null or [0x0D] || HostLinkFrame.Parse(response) is { IsIntact: true });
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void AnyReportWordsGiveOnlyInputsThatTheTerminalHas(int kind)
    {
        var map = new WordMap((WordInterface)kind, Model.Nt20m, 0, 0, false);
        var reader = new StrobeReader(
            map, (input, _) => Assert.InRange(input.Number, 0, input.Kind == InputKind.Numeral ? 127 : 255), Assert.NotEmpty,
            () => { });
        foreach (var bytes in Garbage(10))
            reader.Look(WordBytes.ToWords([.. bytes, .. new byte[16]])[..map.ReportWords], default, default);
    }

    [Fact]
    public void AnyBackupIsReadOrRefused()
    {
        var good = File.ReadAllBytes(Repository.PathOf("tests/Multidrop.OmronNt.Tests/Samples/version-1.ntbackup"))[..^32];
        for (var i = 0; i < PlantTesting.FuzzIterations; i++)
        {
            var body = Spoil(good);
            byte[] file = [.. body, .. SHA256.HashData(body)];
            Assert.True(Record.Exception(() =>
                Assert.Equal(file, Backup.Decode(file, "It").Encode()))
                is null or MultidropException { Kind: ErrorKind.Invalid });
        }
    }

    [Theory]
    [InlineData(Rig.Esc)]
    [InlineData(Rig.Way)]
    public void AnyAddressAndValueIsTakenOrRefused(string name)
    {
        var (driver, devices) = PlantTesting.SetupOf(Rig.Configure(name));
        var protocol = driver.CreateProtocol(devices[0]);
        string[] words = ["numeral:", "lamp:", "string:", "dm:", "screen", "buzzer", "0", "7", "255", "9999", "-", "99999999999",
            ":u32", "[2]", ":text(3)", "é", "on"];
        string Some() => string.Concat(random.GetItems(words, random.Next(4)));
        for (var i = 0; i < 4 * PlantTesting.FuzzIterations; i++)
        {
            Assert.True(Record.Exception(() =>
                protocol.Locate(Some()).Write(Some())) is null or MultidropException { Kind: ErrorKind.Invalid });
        }
    }

    private IEnumerable<byte[]> Garbage(int times) => Enumerable.Range(0, times * PlantTesting.FuzzIterations)
        .Select(_ => random.GetItems(Pieces, random.Next(1, 3)).SelectMany(Spoil).ToArray());

    private byte[] Spoil(byte[] good)
    {
        var bytes = good[..(random.Next(4) == 0 ? random.Next(1, good.Length + 1) : good.Length)];
        for (var changes = random.Next(3); changes > 0; changes--)
            bytes[random.Next(bytes.Length)] = (byte)(random.Next(2) == 0 ? random.Next(256) : random.Next('0', 'G'));
        return bytes;
    }
}
