using System.Text;
using Multidrop.Drivers;
using Multidrop.Testing;
using static Multidrop.Melsec.Tests.Rig;

namespace Multidrop.Melsec.Tests;

public sealed class SimulatorTests
{
    private const string ReadType = "15 FF 0A 00";

    [Theory]
    [InlineData("", "01ff000a57200000001a0100", "81000000")]
    [InlineData("", "15FF000A15FF000A", "9500940095009400")]
    [InlineData("", "01FF000A4D20000000000000", "8157")]
    [InlineData("", "01FF000A44200000000GFF0015FF000A", "815495009400")]
    [InlineData("", "ZZFF000A", "")]
    [InlineData("", "E000", "")]
    [InlineData("", "1605000A01AB", "960001AB")]
    [InlineData("", "17FF000A00115220000000000100", "9758")]
    [InlineData("", "17FF000A01015220000000000100", "9757")]
    [InlineData("", "17FF000A00014420000000000100", "9756")]
    [InlineData("", "1CFF000A3FFF0200", "9C57")]
    [InlineData("", "10FF000A000C0001", "9058")]
    [InlineData("", "0AFF000A77FF0100", "8A58")]
    [InlineData("", "0AFF000AFEFF0200", "8A57")]
    [InlineData("", "06FF000A01004D200000000009FF000A", "86008957")]
    [InlineData("", "0CFF000A000001000001", "8C55")]
    [InlineData("", "11FF000A0000000101", "9155")]
    [InlineData("", "0DFF000A000001000001", "8D55")]
    [InlineData("", "02FF000A4D200000235B0100100DFF000A000001000001", "82008D00")]
    [InlineData("write-in-run=off", "0CFF000AFE0001000001", "8C55")]
    [InlineData("write-in-run=off", "6200000000010001", "E200")]
    [InlineData("write-in-run=off", "14FF000A02FF000A4D2000000000010010", "94008200")]
    [InlineData("cpu=A2N", "0BFF000A00000100", "8B58")]
    [InlineData("cpu=A3N", "3BFF000A5220000000000100", "BB58")]
    [InlineData("cpu=A1N", "01FF000A5220000000000100", "8158")]
    [InlineData("cpu=A1N", "1EFF000A27FE0200", "9E57")]
    [InlineData("cpu=Q3A", "0AFF000A00000100", "8A58")]
    public void TheseRequestsGetTheseRepliesEvenCharacterByCharacter(string settings, string requests, string replies) => Bench(
        (_, bench, _) =>
        {
            foreach (var piece in Encoding.ASCII.GetBytes(requests).Chunk(requests[0] == 'Z' ? int.MaxValue : 1))
                bench.Tell(piece);

            Assert.Equal(replies, Encoding.ASCII.GetString([.. bench.TakeFrames().SelectMany(frame => frame)]));
            return Task.CompletedTask;
        },
        $"coding=ascii {settings}");

    [Theory]
    [InlineData(0x04, 80)]
    [InlineData(0x05, 40)]
    [InlineData(0x06, 40)]
    [InlineData(0x07, 20)]
    [InlineData(0x19, 40)]
    [InlineData(0x1A, 20)]
    public void AListMayBeAsLongAsItsLimitAndNoLonger(int code, int limit) => Bench((_, bench, _) =>
    {
        var command = Commands.WithCode(code)!;
        var place = command.Target == Target.Devices ? new Place(DeviceType.M.Code, 0) : new(DeviceType.R.Code, 0, 1);
        string Ask(int count) => bench.Ask(Values.Hex(RequestCodec.Encode(Coding.Binary, new(command)
        {
            Count = count,
            Entries = Enumerable.Repeat(place, count).ToArray(),
            Data = new byte[count * command.EntryValueBytes],
        })))[3..];

        Assert.Equal(("00", "57"), (Ask(limit), Ask(limit + 1)));
        return Task.CompletedTask;
    });

    [Fact]
    public void ARandomWriteWithOneBadEntryChangesNothing() => Run(async rig =>
    {
        await rig.Plc.WriteRandomWordsAsync([("D0", 1), ("D7000", 2)]).FailsAs(ErrorKind.Refused);

        Assert.Equal((ushort)0, rig.Module["D0"]);
    });

    [Fact]
    public void EightHostsShareItsMemoryAndANinthWaitsForAPlace() => Bench(async (module, first, time) =>
    {
        module.ReopenDelay = 500.Ms();
        List<SimulatorBench> others = [.. Enumerable.Range(0, 7).Select(_ => new SimulatorBench(module, Carrier.Tcp))];
        first.Ask("62 00 00 00 01 00 34 12");

        Assert.All(others, other => Assert.Equal("E1 00 34 12", other.Ask("61 00 00 00 01 00")));
        Assert.True(new SimulatorBench(module, Carrier.Tcp).IsRefused);
        first.Disconnect();
        Assert.True(new SimulatorBench(module, Carrier.Tcp).IsRefused);
        await time.Delay(500.Ms());
        Assert.False(new SimulatorBench(module, Carrier.Tcp).IsRefused);
    });

    [Fact]
    public void AFrameThatStaysUnfinishedEndsTheConnectionAfterTheResponseTime() => Bench(async (_, bench, time) =>
    {
        bench.Ask("15 FF");
        await time.Delay(29.Seconds());
        Assert.Equal("95 00 94 00", bench.Ask("0A 00 15"));
        await time.Delay(29.Seconds());
        Assert.False(bench.IsClosed);

        await time.Delay(2.Seconds());

        Assert.True(bench.IsClosed);
    });

    [Fact]
    public void RequestsQueueBehindOneThatWaitsForItsCpu() => Bench(async (module, bench, time) =>
    {
        module.Station(3).Fault = MelsecCpuFault.Silent;
        Assert.Equal("", bench.Ask($"15 03 04 00 {ReadType}"));

        await time.Delay(1001.Ms());

        Assert.Equal("95 60 95 00 94 00", bench.Ask(""));
    });

    [Fact]
    public void AFixedBufferThatTheHostIgnoresEndsWithCode70() => Bench(async (module, _, time) =>
    {
        List<int> answers = [];
        module.BufferAnswered += answers.Add;
        module.SendFixedBuffer([1]);
        Assert.Throws<MultidropException>(() => module.SendFixedBuffer([2]));

        await time.Delay(31.Seconds());

        Assert.Equal([0x70], answers);
    });

    [Theory]
    [InlineData("M9000", 7, true)]
    [InlineData("M9017", 0, true)]
    [InlineData("M9016", 0, false)]
    public void RemoteRunClearsDevicesAsTheSpecialRelaysSay(string relay, int d0, bool latch) => Bench((module, bench, _) =>
    {
        (module[relay], module["D0"], module["L1000"]) = (true, 7, true);

        Assert.Equal("94 00 93 00", bench.Ask("14 FF 0A 00 13 FF 0A 00"));

        Assert.Equal(((ushort)d0, latch), ((ushort)module["D0"], (bool)module["L1000"]));
        return Task.CompletedTask;
    });

    [Fact]
    public void ARestartKeepsOnlyWhatABatteryOrASensorHolds() => Bench((module, bench, _) =>
    {
        string[] kept = ["X0", "L1000", "R0", "ER2-0"];
        string[] all = [.. kept, "D0", "M0", "Y0", "TN0", "M9016", "D9255", "buffer:0", "module:0x13:0"];
        Array.ForEach(all, address => module[address] = 1);
        module.Station(3)["D0"] = 1;
        bench.Ask("14 FF 0A 00");

        module.Restart();

        Assert.Equal(kept, all.Where(address => module[address] is true or (ushort)1));
        Assert.Equal((true, true, (ushort)1), (bench.IsClosed, module.Cpu.IsRunning, module.Station(3)["D0"]));
        return Task.CompletedTask;
    });

    [Fact]
    public void RemoteRunDoesNotOverrideTheKeyAndParametersWaitForTheirAnalysis() => Run(
        async rig =>
        {
            rig.Module.Cpu.IsKeyAtRun = false;
            await rig.Plc.RunCpuAsync();
            await rig.Plc.WriteParametersAsync(0, Bytes(3072));
            Assert.True(rig.Module.Cpu is { IsRunning: false, HasPendingParameters: true });

            await rig.Plc.AnalyseParametersAsync();

            Assert.False(rig.Module.Cpu.HasPendingParameters);
        },
        "allow-destructive=on");

    [Fact]
    public void EveryTagOfTheDemoIsGood() => PlantTesting.Simulate(
        plant => plant.AddMelsec().FromFile(Repository.PathOf("hocon/demo/melsec.hocon")),
        async (plant, time) =>
        {
            var samples = plant.Plant.Subscribe("*").Gather();
            await time.Delay(2.Seconds());

            Assert.Equal(6, samples.DistinctBy(sample => (sample.Device, sample.Tag)).Count());
            Assert.All(samples, sample => Assert.Equal(Quality.Good, sample.Quality));
        });
}
