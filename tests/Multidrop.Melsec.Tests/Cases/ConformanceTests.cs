using Multidrop.Testing;
using static Multidrop.Melsec.Tests.Rig;

namespace Multidrop.Melsec.Tests;

public sealed class ConformanceTests
{
    private static readonly IReadOnlyDictionary<string, ConformanceCase> Cases = ConformanceCase.Load("melsec-e71");

    public static TheoryData<string> Ids => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Ids))]
    public void TheDriverPlaysTheCase(string id)
    {
        var one = Cases[id];
        var dialect = DialectOf(one);
        switch (Name(one))
        {
            case "60-from-plc":
                Hears(one, "", "buffer-received", "words", Words(0x1234, 0x5678, 0x9ABC));
                break;
            case "60-from-plc-refused":
                Hears(one, "buffer-words=2", "buffer-refused", "code", 0x52);
                break;
            case "raw-from-plc-odd":
                Hears(one, "procedure=off", "raw-buffer-received", "bytes", Bytes(6)[1..]);
                break;
            case "60-interleaved":
                Conformance.PlayDriver(one.Steps, PlantOf(Tcp, DeviceFor(one, "")), async run =>
                {
                    var events = run.Plant.Events("plc").Gather();
                    Assert.Equal(0x1234, await run.Plant.Device<MelsecClient>("plc").ReadAsync<int>("D0"));
                    await run.Time.Delay(1.Ms());
                    Assert.Equal(Words(0xFF), Assert.Single(events).Fields["words"]);
                });
                break;
            case "err-5b-then-ok":
                var far = DeviceFor(one, "station=5") with { Name = "far" };
                Conformance.PlayDriver(one.Steps, PlantOf(Tcp, DeviceFor(one, ""), far), async run =>
                {
                    Assert.Equal(
                        0x5B10,
                        (await run.Plant.Device<MelsecClient>("far").ReadWordsAsync("D0", 1).FailsAs(ErrorKind.Refused)).Code);
                    Assert.Equal(0x1234, await run.Plant.Device<MelsecClient>("plc").ReadAsync<int>("D0"));
                });
                break;
            case "err-50-subheader":
                Assert.Equal(new ReplyHead(0x65, 0x50, one.Steps[1].Bytes.Length), dialect.ReadHead(one.Steps[1].Bytes));
                Assert.Contains(
                    "does not know the command", EndCodes.Failure(Commands.ReadWords, 0x50).Reason, StringComparison.Ordinal);
                break;
            default:
                Asks(one, PlayOf(one));
                break;
        }
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void TheSimulatorPlaysTheCase(string id)
    {
        var one = Cases[id];
        Bench(
            async (module, bench, time) =>
            {
                List<int> answers = [];
                List<object> changes = [];
                module.BufferAnswered += answers.Add;
                module.BufferReceived += changes.Add;
                module.Written += changes.Add;
                switch (Name(one))
                {
                    case "60-from-plc" or "60-from-plc-refused":
                        module.SendFixedBuffer([0x1234, 0x5678, 0x9ABC]);
                        Conformance.PlaySimulator(one.Steps, bench);
                        Assert.Equal([Name(one) == "60-from-plc" ? 0 : 0x52], answers);
                        break;
                    case "raw-from-plc-odd":
                        module.SendRawBuffer(new byte[] { 1, 2, 3, 4, 5 });
                        Conformance.PlaySimulator(one.Steps, bench);
                        break;
                    case "60-interleaved":
                        (module["D0"], module.Cpu.Fault) = (0x1234, MelsecCpuFault.Silent);
                        Conformance.PlaySimulator([one.Steps[0]], bench);
                        module.SendFixedBuffer([0xFF]);
                        Conformance.PlaySimulator([one.Steps[1], one.Steps[2]], bench);
                        module.Cpu.Fault = MelsecCpuFault.None;
                        Conformance.PlaySimulator([one.Steps[3]], bench);
                        Assert.Equal([0], answers);
                        break;
                    case "err-60-timeout":
                        PlayOf(one).Before(module);
                        Conformance.PlaySimulator([one.Steps[0]], bench);
                        await time.Delay(249.Ms());
                        Assert.Empty(bench.TakeFrames());
                        await time.Delay(2.Ms());
                        Conformance.PlaySimulator([one.Steps[1]], bench);
                        break;
                    case "err-5b-then-ok" or "err-50-subheader":
                        module["D0"] = 0x1234;
                        Conformance.PlaySimulator(one.Steps, bench);
                        break;
                    default:
                        var play = PlayOf(one);
                        play.Before(module);
                        Conformance.PlaySimulator(one.Steps, bench);
                        play.After(module);
                        Assert.False(
                            (id.StartsWith("err-", StringComparison.Ordinal) || play.Unsendable is not null) && changes.Count > 0);
                        break;
                }
            },
            $"coding={one.Variant} procedure={(id.StartsWith("raw-", StringComparison.Ordinal) ? "off" : "on")}");
    }

    [Fact]
    public void EveryFrameOfTheCasesIsExplainedToItsLastByte()
    {
        foreach (var one in Cases.Values.Where(
            one => !one.Id.Contains("not-hex", StringComparison.Ordinal) && Name(one) != "err-50-subheader"))
        {
            var procedure = one.Id.StartsWith("raw-", StringComparison.Ordinal) ? "off" : "on";
            var (driver, devices) = PlantTesting.SetupOf(PlantOf(Tcp, DeviceFor(one, $"procedure={procedure}")));
            byte[] request = [];
            foreach (var step in one.Steps)
            {
                var explanation = driver.Explain(devices[0], step.Bytes, !step.FromHost, request);
                Assert.True(explanation is { Fault: null }, $"{one.Id}: {step}");
                Assert.Equal(step.Bytes.Length, explanation.Fields.Sum(field => field.Length));
                request = step.FromHost && !explanation.IsOneWay ? step.Bytes : request;
            }
        }
    }

    private static string Name(ConformanceCase one) => one.Id[..^4];

    private static Dialect DialectOf(ConformanceCase one) => new(Enum.Parse<Coding>(one.Variant, ignoreCase: true));

    private static DeviceOptions DeviceFor(ConformanceCase one, string settings) => Device($"coding={one.Variant} {settings}");

    private static Play PlayOf(ConformanceCase one) =>
        (one.Origin == "public" ? null : Plays.Of(Name(one), one.Variant == "ascii" ? 508 : 1017))
        ?? new DescribedPlays(one.What).Of(Name(one))
        ?? throw new InvalidOperationException($"The case {one.Id} has no play.");

    private static void Asks(ConformanceCase one, Play play)
    {
        // Half of the cases run on each carrier, since a reply's end is found in different ways.
        var endpoint = one.Id.Sum(letter => letter) % 2 == 0 ? Tcp : Udp;
        byte[]? Beside(byte[] frame) => play.Unsendable is not null ? one.Steps[1].Bytes
            : play.RegistersWith is { } code && DialectOf(one).FirstByte(frame) == code ? DialectOf(one).Reply(code, 0)
            : null;

        Conformance.PlayDriver(
            play.Unsendable is null ? one.Steps : [],
            PlantOf(endpoint, DeviceFor(one, play.Settings)),
            async run =>
            {
                var plc = run.Plant.Device<MelsecClient>("plc");
                if (play.Unsendable is { } call)
                    await call(plc).FailsAs(ErrorKind.Invalid);
                await play.Act(plc);
            },
            Beside);
    }

    private static void Hears(ConformanceCase one, string settings, string name, string field, object value) =>
        Conformance.PlayDriver(one.Steps, PlantOf(Tcp, DeviceFor(one, settings)), async run =>
        {
            var events = run.Plant.Events("plc").Gather();
            run.Script.Speak();
            await run.Time.Delay(10.Ms());
            Assert.Equal(name, Assert.Single(events).Name);
            Assert.Equal(value, events[0].Fields[field]);
        });
}
