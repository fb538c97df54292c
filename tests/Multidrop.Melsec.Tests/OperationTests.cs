using System.Reflection;
using System.Text.Json;
using Multidrop.Drivers;
using Multidrop.Testing;
using static Multidrop.Melsec.Tests.Rig;

namespace Multidrop.Melsec.Tests;

public sealed class OperationTests
{
    /// <summary>Each line is a call as typed, and what it returns as JSON. Later ones see what earlier ones did.</summary>
    private static readonly (string Call, string Result)[] Tour =
    [
        ("write-bits address=M5 values=on,off,1", "{}"),
        ("read-bits address=m5 count=3", "[true,false,true]"),
        ("write-words address=W1A values=1,0xFFFF", "{}"),
        ("read-words address=W1A count=2", "[1,65535]"),
        ("write-random-bits addresses=Y10,M5 values=on,off", "{}"),
        ("monitor-bits addresses=Y10,M5,M7", "[true,false,true]"),
        ("write-random-words addresses=D1,CN2 values=11,22", "{}"),
        ("monitor-words addresses=CN2,D1", "[22,11]"),
        ("write-extension-registers block=2 register=1 values=5", "{}"),
        ("write-direct-registers number=8194 values=6", "{}"),
        ("write-random-words addresses=ER2-3 values=7", "{}"),
        ("read-extension-registers block=2 register=1 count=3", "[5,6,7]"),
        ("read-direct-registers number=8193", "[5]"),
        ("monitor-words addresses=ER2-3,ER2-1", "[7,5]"),
        ("write-special-module module=0x13 address=0x400 data=010203", "{}"),
        ("read-special-module module=0x13 address=0x400 count=3", "\"AQID\""),
        ("send-loopback data=010203", "\"AQID\""),
        ("send-fixed-buffer words=1,2", "{}"),
        ("write-random-access-buffer address=9 values=4,5", "{}"),
        ("read-random-access-buffer address=10", "[5]"),
        ("stop-cpu", "{}"),
        ("write-parameters address=1 data=010203", "{}"),
        ("analyse-parameters", "{}"),
        ("read-parameters address=1 count=3", "\"AQID\""),
        ("write-program step=4 values=1,2", "{}"),
        ("write-program step=4 values=3 program=sub", "{}"),
        ("read-program step=4 count=2", "[1,2]"),
        ("read-program step=4 count=2 program=sub", "[3,0]"),
        ("write-set-values address=T255 values=d5", "{}"),
        ("read-set-values address=T254 count=2", "[\"K0\",\"D5\"]"),
        ("write-microcomputer-program address=2 data=01", "{}"),
        ("write-microcomputer-program address=2 data=02 program=sub", "{}"),
        ("read-microcomputer-program address=2 count=1", "\"AQ==\""),
        ("read-microcomputer-program address=2 count=1 program=sub", "\"Ag==\""),
        ("write-comments address=2 data=01", "{}"),
        ("write-extension-comments address=2 data=02", "{}"),
        ("read-comments address=2 count=1", "\"AQ==\""),
        ("read-extension-comments address=2 count=1", "\"Ag==\""),
        ("run-cpu", "{}"),
        ("read-identity",
            """{"TypeCode":148,"Models":["A3A","A3U","A4U","Q3A","Q4A","AJ72LP25","AJ72BR15","AJ72QLP25","AJ72QBR15"]}"""),
    ];

    [Theory]
    [InlineData("binary", Tcp)]
    [InlineData("ascii", Tcp)]
    [InlineData("binary", Udp)]
    [InlineData("ascii", Udp)]
    public void TypedCallsReachAll38CommandsAndTheBuffers(string coding, string endpoint) => Run(
        async rig =>
        {
            foreach (var (call, result) in Tour)
                Assert.Equal((call, result), (call, JsonSerializer.Serialize(await CallAsync(rig, call))));

            var dialect = new Dialect(Enum.Parse<Coding>(coding, ignoreCase: true));
            var sent = rig.Line.Traffic.Where(frame => frame.FromHost).Select(frame => dialect.FirstByte(frame.Bytes.Span) ?? -1);
            Assert.Equal([.. Enumerable.Range(0, 0x22), 0x39, 0x3A, 0x3B, 0x3C, 0x60, 0x61, 0x62], sent.Distinct().Order());
        },
        $"coding={coding} allow-destructive=on",
        endpoint);

    [Fact]
    public void StopAndWritesOfProgramsParametersAndCommentsNeedPermission() => Run(async rig =>
    {
        List<string> barred = [];
        foreach (var (call, _) in Tour)
        {
            if (await Record.ExceptionAsync(() => CallAsync(rig, call)) is MultidropException { Kind: ErrorKind.Invalid } error
                && error.Reason.Contains("allow-destructive", StringComparison.Ordinal))
            {
                barred.Add(call.Split(' ')[0]);
            }
        }

        Assert.Equal(
            "stop-cpu write-parameters write-program write-set-values write-microcomputer-program " +
            "write-comments write-extension-comments",
            string.Join(' ', barred.Distinct()));
        Assert.Empty(rig.Commands.Split(' ').Intersect("14 11 0C 0D 20 21 1D 3A".Split(' ')));
    });

    [Fact]
    public void EveryOperationHasItsClientMethodAndItsLineInTheDocs()
    {
        var page = File.ReadAllText(Repository.PathOf("docs/drivers/melsec.md"));
        var driver = new MelsecDriver();

        Assert.All(driver.Operations, type =>
        {
            Assert.NotNull(typeof(MelsecClient).GetMethod($"{type.Name}Async"));
            Assert.Contains($"`{type.GetCustomAttribute<OperationAttribute>()!.Name}`", page, StringComparison.Ordinal);
        });
        Assert.All(driver.Settings, setting => Assert.Contains($"`{setting.Name}`", page, StringComparison.Ordinal));
    }

    [Fact]
    public void OperationsTravelAsJson()
    {
        Operation[] operations =
        [
            new ReadWords("D0", 2), new WriteBits("M0", [true]), new MonitorWords(["D0"]), new StopCpu(),
            new WriteRandomWords(["D0"], [1]), new WriteMicrocomputerProgram(1, [2], MelsecProgram.Sub),
        ];

        Assert.All(operations, operation =>
        {
            var json = JsonSerializer.Serialize(operation, operation.GetType());
            Assert.Equivalent(operation, JsonSerializer.Deserialize(json, operation.GetType()), strict: true);
        });
    }

    [Theory]
    [InlineData("read-words address=D0 count=0", "at least one")]
    [InlineData("read-words address=D0 count=2147483647", "outside the range")]
    [InlineData("read-words address=module:1:0", "counted in bytes")]
    [InlineData("read-extension-registers block=1 register=-1", "-1 lies outside")]
    [InlineData("read-special-module module=256 address=0 count=1", "module must be")]
    [InlineData("read-program step=30718 count=2", "step 0 to step 30718")]
    [InlineData("read-parameters address=1", "0x0 to address 0xBFF")]
    [InlineData("read-set-values address=T255 count=2", "T0 to T255")]
    [InlineData("read-set-values address=C256", "from 0 to 255")]
    [InlineData("write-set-values address=T0 values=K32768", "not a set value")]
    [InlineData("write-random-bits addresses=M0,M1 values=on", "2 addresses but 1 values")]
    [InlineData("write-random-words addresses=D0,ER1-0 values=1,2", "either devices")]
    [InlineData("monitor-words addresses=", "at least one")]
    [InlineData("send-loopback data=", "from 1 to 256")]
    [InlineData("send-raw-buffer data=15FF0A00", "taken for a command")]
    public void WrongArgumentsSendNothing(string call, string saying) => Run(
        async rig =>
        {
            Assert.Contains(saying, (await CallAsync(rig, call).FailsAs(ErrorKind.Invalid)).Reason, StringComparison.Ordinal);
            Assert.Empty(rig.Line.Traffic);
        },
        "allow-destructive=on");

    [Theory]
    [InlineData("binary", "D0", 600, 3, 3)]
    [InlineData("binary", "M16", 130, 4, 2)]
    [InlineData("binary", "ER3-100", 257, 2, 2)]
    [InlineData("binary", "buffer:0", 6144, 7, 7)]
    [InlineData("ascii", "buffer:0", 6144, 13, 13)]
    public void LongTransfersAreSplitAtTheLimits(string coding, string head, int count, int writes, int reads) => Run(
        async rig =>
        {
            await rig.Plc.WriteWordsAsync(head, Ramp(count));
            Assert.Equal(writes, rig.Line.Requests().Count);
            Assert.Equal(Ramp(count), rig.Module[$"{head}:u16[{count}]"]);

            Assert.Equal(Ramp(count), await rig.Plc.ReadWordsAsync(head, count));
            Assert.Equal(writes + reads, rig.Line.Requests().Count);
        },
        $"coding={coding}");

    [Fact]
    public void ASplitNeverTearsANumber() => Run(
        async rig =>
        {
            List<MelsecWrite> writes = [];
            rig.Module.Written += writes.Add;

            await rig.Plc.WriteAsync("D0:f32[3]", "1,2,3");

            Assert.Equal([("D0", 4), ("D4", 2)], writes.Select(write => (write.Address, write.Values.Length)));
        },
        "max-write=5");

    [Fact]
    public void ASplitWriteThatIsRefusedSaysHowFarItGot() => Run(async rig =>
    {
        rig.Module.Cpu.Model = "A3N";

        var error = await rig.Plc.WriteWordsAsync("D500", Ramp(600)).FailsAs(ErrorKind.Refused);

        Assert.Contains("512 of 600 words were written before the request at D1012 failed", error.Reason, StringComparison.Ordinal);
        Assert.Equal(Words(0x11FF, 0), rig.Module["D1011[2]"]);
    });

    [Fact]
    public void ASplitWriteThatGoesUnansweredSaysHowFarItGotAndIsNotRepeated() => Run(async rig =>
    {
        rig.Line.FailOnce(Simulation.Fault.LostReply, after: 1);

        var error = await rig.Plc.WriteRandomBitsAsync(Enumerable.Range(0, 200).Select(i => ($"M{2 * i}", true)))
            .FailsAs(ErrorKind.OutcomeUnknown);

        Assert.Contains("80 of 200 bits were written before the request at M160 failed", error.Reason, StringComparison.Ordinal);
        Assert.Equal("04 04", rig.Commands);
    });

    [Fact]
    public void ALongTransferReportsProgressAndOutlastsTheDeadline() => Run(
        async rig =>
        {
            var progress = new Steps();
            rig.Module.ReplyDelay = 2.Seconds();

            var program = await rig.Plc.ReadProgramAsync(0, 1000, progress: progress);

            Assert.Equal(1000, program.Length);
            Assert.Equal([new(256, 1000), new(512, 1000), new(768, 1000), new Progress(1000, 1000)], progress);
        },
        "deadline=5s");

    [Theory]
    [InlineData(MelsecCpuFault.Silent, 0x60)]
    [InlineData(MelsecCpuFault.Unreachable, 0x5B11)]
    [InlineData(MelsecCpuFault.OffTheLink, 0x5B20)]
    public void AWriteThatTheModuleLostSightOfHasAnUnknownOutcome(MelsecCpuFault fault, int code) => Run(async rig =>
    {
        rig.Module.Cpu.Fault = fault;

        Assert.Equal(code, (await rig.Plc.WriteAsync("D0", 1).FailsAs(ErrorKind.OutcomeUnknown)).Code);
        Assert.Equal("03", rig.Commands);
    });

    [Fact]
    public void ABusFaultLeavesAWriteOpenButRefusesARead() => Run(async rig =>
    {
        rig.Module.Cpu.Fault = MelsecCpuFault.BusFault;

        Assert.Equal(0x5B21, (await rig.Plc.WriteSpecialModuleAsync(1, 0, Bytes(2)).FailsAs(ErrorKind.OutcomeUnknown)).Code);
        Assert.Equal(0x5B21, (await rig.Plc.ReadSpecialModuleAsync(1, 0, 2).FailsAs(ErrorKind.Refused)).Code);
        Assert.Equal("0F 0E", rig.Commands);
    });

    private static Task<object?> CallAsync(Rig rig, string call) =>
        rig.Plant.CallAsync("plc", call.Split(' ')[0], call.Split(' ')[1..]);

    private sealed class Steps : List<Progress>, IProgress<Progress>
    {
        public void Report(Progress value) => Add(value);
    }
}
