namespace Multidrop.OmronNt.Tests;

public sealed class HostLinkConformanceTests
{
    public static TheoryData<string> All => Cases.Of("hostlink");

    [Theory]
    [MemberData(nameof(All))]
    public void TheDriverPlaysThePlcInEachCase(string id)
    {
        var (one, name) = (Cases.All[id], Cases.All[id].Name());
        ConformanceStep[] toRunMode = [Cases.Device(Rig.HostLink("@00SC03")), Cases.Host(Rig.HostLink("@00SC00"))];
        var mode = name == "sc-run" ? "02" : "03";
        ConformanceStep[] modeCheck = [Cases.Device(Rig.HostLink("@00MS")), Cases.Host(Rig.HostLink($"@00MS00{mode}A8"))];
        var steps = name switch
        {
            "ms-run" or "wd-in-run" => [.. toRunMode, .. one.Steps],
            "sc-monitor" => [.. toRunMode, .. one.Steps, .. modeCheck],
            "sc-run" or "initialize" or "other-node" => [.. one.Steps, .. modeCheck],
            _ => one.Steps,
        };

        Conformance.PlayDriver(
            steps, Rig.Configure(Rig.Way, $"{one.Sizes().Setting} dm-start={(name == "cycle" ? 256 : 0)}"), async run =>
        {
            var events = run.Plant.Events("nt").Gather();
            var client = run.Plant.Device<OmronNtClient>("nt");
            await (name switch
            {
                "rd" => client.WriteAsync("dm:150[3]", "1,0xABCD,0x9999"),
                "rd-30" or "rd-31" or "rd-64" or "abort" => client.WriteAsync("dm:16[64]", Pattern(64)),
                "cycle" => Task.WhenAll(client.WriteAsync("dm:256", 0x26), client.WriteLampAsync(0, LampState.Lit)),
                "string-entry" => client.WriteStringAsync(1, "OMRON PC"),
                _ => Task.CompletedTask,
            });
            run.Script.Speak();
            await run.Time.Delay(2.Seconds());

            Assert.Equal(name == "cycle" ? ["switch-pressed switch=123"] : [], events.Select(Rig.Spell));
            var (address, words) = name switch
            {
                "wd" => ("dm:116[2]", [0x1234, 0x5678]),
                "wd-40" => ("dm:16[40]", Pattern(40)),
                "wd-later-fcs" or "too-long" => ("dm:16[40]", new ushort[40]),
                _ => ("dm:8[1]", new ushort[1]),
            };
            Assert.Equal(words, await client.ReadAsync<ushort[]>(address));
        });
    }

    /// <summary>The simulator is the master and chooses its own commands, so the cases are played against its calls.</summary>
    [Theory]
    [MemberData(nameof(All))]
    public void TheSimulatorsMasterPlaysEachCase(string id)
    {
        var one = Cases.All[id];
        var (steps, entry) = (one.Steps, one.Sizes().LongestString.Length);
        switch (one.Name())
        {
            case "rd":
                Converse(HostLinkCall.Read(150, 3), steps, "0001ABCD9999");
                break;
            case "rd-30" or "rd-31" or "rd-64":
                var count = int.Parse(one.Name()[3..], null);
                Converse(HostLinkCall.Read(16, count), steps, string.Concat(Pattern(count).Select(word => $"{word:X4}")));
                break;
            case "wd":
                Converse(HostLinkCall.Write(116, [0x1234, 0x5678]), steps);
                break;
            case "wd-40":
                Converse(HostLinkCall.Write(16, Pattern(40)), steps);
                break;
            case "wd-in-run":
                Converse(HostLinkCall.Write(8, [0x8000]), steps, end: EndCode.NotInRunMode);
                break;
            case "ms-monitor" or "ms-run":
                Converse(new("MS"), steps, one.Name() == "ms-run" ? "02A8" : "03A8");
                break;
            case "sc-monitor" or "sc-run":
                Converse(new("SC", one.Name() == "sc-run" ? "03" : "02"), steps);
                break;
            case "ts":
                Converse(new("TS", "NT TEST"), steps, "NT TEST");
                break;
            case "unknown-header":
                Converse(new("ZZ"), steps, end: null);
                break;
            case "bad-format":
                Converse(new("RD", "0000"), steps, end: EndCode.WrongFormat);
                break;
            case "bad-address":
                Converse(new("RD", "00A00001"), steps, end: EndCode.OutOfRange);
                break;
            case "bad-fcs":
                Converse(HostLinkCall.Read(0, 8), steps, end: EndCode.WrongFcs, faulty: 0);
                break;
            case "too-long":
                Converse(HostLinkCall.Write(16, Pattern(31)), steps, end: EndCode.TooLong, faulty: 0);
                break;
            case "wd-later-fcs":
                Converse(HostLinkCall.Write(16, Pattern(40)), steps, end: (EndCode)0xA3, faulty: 2);
                break;
            case "abort":
                Assert.Equal(steps[2].Bytes, new HostLinkCall("XZ").Begin());
                Converse(HostLinkCall.Read(16, 1), [.. steps.Skip(3)], "1000");
                break;
            case "string-entry":
                Converse(HostLinkCall.Read(272 + (entry / 2), entry / 2), steps,
                    Convert.ToHexString(Rig.Bytes("OMRON PC".PadRight(entry))));
                break;
            case "cycle":
                TheWholeSimulatorPlaysTheCycle(one);
                break;
            default:
                // The terminal never sends these two; coming from the PLC, neither passes for a response.
                Assert.Contains(one.Name(), (string[])["initialize", "other-node"]);
                var call = HostLinkCall.Read(0, 1);
                Assert.Equal((null, null), (call.Take(steps[0].Bytes), call.End));
                break;
        }
    }

    private static ushort[] Pattern(int count) => [.. Enumerable.Range(0x1000, count).Select(word => (ushort)word)];

    private static void Converse(
        HostLinkCall call, IReadOnlyList<ConformanceStep> steps, string text = "", EndCode? end = EndCode.Done, int faulty = -1)
    {
        var next = call.Begin();
        for (var i = 0; i < steps.Count; i += 2)
        {
            Assert.Equal(i != faulty, steps[i].Bytes.SequenceEqual(next!));
            next = call.Take(steps[i + 1].Bytes);
        }

        Assert.Equal((null, end, text), (next, call.End, call.Text));
    }

    private static void TheWholeSimulatorPlaysTheCycle(ConformanceCase one) => VirtualTime.Run(time =>
    {
        var terminal = Rig.Simulator(Rig.Way, $"{one.Sizes().Setting} dm-start=256", time);
        terminal.PressSwitch(123);
        var (bench, plc) = (new SimulatorBench(terminal), new HostLinkPlc());
        var left = new Queue<ConformanceStep>(one.Steps);

        // Beside the case's frames, it asks for the PLC's mode and reads the tables.
        for (var i = 0; i < 12 && left.Count > 0; i++)
        {
            var frame = Assert.Single(bench.TakeFrames());
            bench.Tell(
                frame.SequenceEqual(left.Peek().Bytes) && left.TryDequeue(out _)
                    ? left.Dequeue().Bytes
                    : plc.Serve(frame).Response);
        }

        Assert.Equal((0, 26, LampState.Lit), (left.Count, terminal.Screen, terminal.Lamp(0)));
        return Task.CompletedTask;
    });
}
