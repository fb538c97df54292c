using CsCheck;

namespace Multidrop.OmronNt.Tests;

public sealed class CodecTests
{
    private const string Seed = "0N0XIzNsQ0O2";

    private static readonly Gen<(Model Model, bool FromHost, EscMessage Message)> Messages =
        from model in Gen.Enum<TerminalModel>().Select(Model.Of)
        from fromHost in Gen.Bool
        from seed in Gen.Int
        select (model, fromHost,
            Fill(model, [.. fromHost ? EscLayout.FromHost(model) : EscLayout.FromTerminal(model)], new(seed)));

    [Fact]
    public void EveryMessageComesBackAndNoPartOfItPassesForOne() => Messages.Sample(
        one =>
        {
            var codec = one.FromHost ? EscCodec.Host(one.Model) : EscCodec.Terminal(one.Model);
            var frame = codec.Encode(one.Message);
            var parse = codec.Parse([.. frame, .. "00\r"u8]);

            Assert.Equal((Verdict.Whole, frame.Length, one.Message.Code), (parse.Verdict, parse.Length, parse.Message!.Code));
            Assert.Equal(one.Message.Numbers, parse.Message.Numbers);
            Assert.Equal(one.Message.Data, parse.Message.Data);

            // The battery's state is whole with or without its CR, and says the same either way.
            var shortest = !one.FromHost && one.Message.Code == Esc.Battery ? frame.Length - 1 : frame.Length;
            Assert.Equal(one.Message.Numbers, codec.Parse(frame.AsSpan(0, shortest)).Good?.Numbers);
            Assert.All(Enumerable.Range(0, shortest),
                length => Assert.Equal(Verdict.Incomplete, codec.Parse(frame.AsSpan(0, length)).Verdict));
        },
        seed: Seed, iter: 1000, threads: 1);

    [Fact]
    public void AnyNumberOfWordsCrossesHostLinkBothWays() => Gen.Select(Gen.Int[0, 9000], Gen.UShort.Array[1, 200]).Sample(
        (start, words) =>
        {
            var plc = new HostLinkPlc();
            var read = HostLinkCall.Read(start, words.Length);
            foreach (var call in new[] { HostLinkCall.Write(start, words), read })
            {
                for (var frame = call.Begin(); frame is not null; frame = call.Take(plc.Serve(frame).Response))
                {
                    var whole = frame;
                    Assert.InRange(frame.Length, 1, 131);
                    Assert.Equal(Cut.Report(frame.Length), new HostLinkFraming().Examine(frame, default));
                    Assert.All(Enumerable.Range(1, frame.Length - 1),
                        length => Assert.Equal(Cut.Incomplete, new HostLinkFraming().Examine(whole.AsSpan(0, length), default)));
                }
            }

            Assert.Equal(words, WordBytes.FromHex(read.Text));
        },
        seed: Seed, iter: 100, threads: 1);

    [Fact]
    public void EveryNumeralThatATableCanHoldComesBack() => Gen.Select(Gen.Bool, Gen.Int[-9_999_999, 99_999_999]).Sample(
        (lowWordFirst, value) =>
        {
            var map = new WordMap(WordInterface.C200H, Model.Nt600m, 32, 8, lowWordFirst);
            var words = map.WriteTable(Math.Max(value, map.LeastInTable));
            Assert.Equal(Math.Max(value, map.LeastInTable), map.ReadTable(words[0], words[1]));
        },
        seed: Seed, threads: 1);

    [Theory]
    [InlineData(Rig.Esc, false, "^@03^D32-12345678", "select a terminal (station 3); write a numeral (entry 50, value -12345678)",
        null)]
    [InlineData(Rig.Esc, false, "^B0300T\u0081r", "write a string (length 3, entry 0, text \"Tür\")", null)]
    [InlineData(Rig.Esc, true, "^H07\r", "switch pressed (switch 7)", null)]
    [InlineData(Rig.Esc, true, "^z0255AA00\r", "block (length 2)", "The checksum is wrong.")]
    [InlineData(Rig.Way, true, "@00RD025600085F*\r", "read DM 256, 8 words", null)]
    [InlineData(Rig.Way, false, "@00WD1400*\r", "write DM: wrong format", "The FCS is wrong.")]
    public void AFrameIsExplainedToItsLastByte(string name, bool fromDevice, string frame, string summary, string? fault)
    {
        var (driver, devices) = PlantTesting.SetupOf(Rig.Configure(name));
        var explanation = driver.Explain(devices[0], Rig.Bytes(frame), fromDevice, default)!;

        Assert.Equal((summary, fault), (explanation.Summary, explanation.Fault));
        Assert.Equal(
            Enumerable.Range(0, frame.Length),
            explanation.Fields.SelectMany(field => Enumerable.Range(field.Offset, field.Length)));
    }

    [Theory]
    [InlineData("^@03^A", true)]
    [InlineData("^0001A", true)]
    [InlineData("^@03^Z", false)]
    public void OnlyAQueryIsExplainedAsAwaitingAnAnswer(string frame, bool isOneWay)
    {
        var (driver, devices) = PlantTesting.SetupOf(Rig.Configure(Rig.Esc));

        Assert.Equal(isOneWay, driver.Explain(devices[0], Rig.Bytes(frame), fromDevice: false, default)?.IsOneWay);
    }

    private static EscMessage Fill(Model model, EscLayout[] layouts, Random random)
    {
        int Pick(Field field) =>
            Enumerable.Range(0, 100).Select(_ => random.Next(field.Least, field.Most + 1)).First(field.Allows);

        var layout = layouts[random.Next(layouts.Length)];
        int[] numbers = [.. layout.Fields.Select(Pick)];
        return layout.Payload switch
        {
            Payload.None => new(layout.Code, numbers),
            Payload.Dots => new(
                layout.Code,
                [.. numbers, .. Enumerable.Range(0, numbers[0] + 1).SelectMany(_ => EscLayout.Dot(model)).Select(Pick)]),
            _ => new(layout.Code, numbers)
            {
                Data = [.. Enumerable.Range(0, numbers[0]).Select(_ => (byte)(random.Next(0x20, 0x7F) | (random.Next(2) << 7)))],
            },
        };
    }
}
