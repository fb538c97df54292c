using Multidrop.Testing;
using static Multidrop.Melsec.Tests.Play;
using static Multidrop.Melsec.Tests.Rig;

namespace Multidrop.Melsec.Tests;

/// <summary>The meaning of each case in which the host asks and the module answers. Both codings of a case share one.</summary>
internal static class Plays
{
    private static readonly ushort[] Three = [0x1234, 0x5678, 0x9ABC];
    private static readonly ushort[] Steps = [0x4001, 0x8123, 0x10FF];
    private static readonly byte[] Stored = Hex.Parse("34 1A 78 BF 12 58");
    private static readonly byte[] Loaded = Hex.Parse("56 9A B5 12");

    public static Play? Of(string name, int bufferWords) => Devices(name) ?? Cpu(name) ?? Memories(name) ?? Buffers(
        name, bufferWords)
        ?? Refusals(name, bufferWords);

    private static bool[] Thirds(int count) => [.. Enumerable.Range(0, count).Select(i => i % 3 == 0)];

    private static Task ReadD0(MelsecClient plc) => plc.ReadWordsAsync("D0", 1);

    private static Play? Devices(string name) => name switch
    {
        "00-read-odd-1" => ReadsBits("X1F", [true]),
        "00-read-odd-3" => ReadsBits("M5", Bits("011")).Given(module => module["M8"] = true),
        "00-read-255" => ReadsBits("M0", Thirds(255)).Given(module => module["M255"] = true),
        "00-read-256" => ReadsBits("M0", Thirds(256)),
        "01-read-float-text" => new(async plc =>
            Assert.Equal([0.75f, "12AB"], (await plc.ReadManyAsync(["D0:f32", "D2:text(4)"])).Select(sample => sample.Value)))
        {
            Before = module => (module["D0:f32"], module["D2:text(4)"]) = (0.75f, "12AB"),
        },
        "01-read-100" => ReadsWords("D100", Ramp(100)),
        "01-read-256" => ReadsWords("D0", Ramp(256)),
        "01-read-bits-128" => ReadsWords("M0", Ramp(128)),
        "01-read-m9000" => ReadsWords("M9000", [0x0100]) with { Before = module => module["M9008"] = true },
        "code-x" or "code-y" => LastBit($"{name[5..]}7FF"),
        "code-m" => LastBit("M8191"),
        "code-f" or "code-ts" or "code-tc" => LastBit($"{name[5..]}2047"),
        "code-b" => LastBit("BFFF"),
        "code-cs" or "code-cc" => LastBit($"{name[5..]}1023"),
        "code-d" => LastWord("D6143"),
        "code-d-special" => LastWord("D9255"),
        "code-w" => LastWord("WFFF"),
        "code-r" => LastWord("R8191"),
        "code-tn" => LastWord("TN2047"),
        "code-cn" => LastWord("CN1023"),
        "02-write-odd-3" =>
            WritesBits("Y10", Bits("101")).Given(module => module["Y13"] = true).Then(module => Assert.Equal(true, module["Y13"])),
        "02-write-256" => WritesBits("M0", Thirds(256)),
        "03-write-bits-readback" => new(async plc =>
        {
            await plc.WriteWordsAsync("M32", [0x8003]);
            Assert.Equal(Bits("1100000000000001"), await plc.ReadBitsAsync("M32", 16));
        }),
        "03-write-bits-40" => WritesWords("M0", Ramp(40)),
        "03-write-100" => WritesWords("D100", Ramp(100)),
        "03-write-256" => WritesWords("D0", Ramp(256)),
        "04-test-x94" => ScattersBits(["X94", "M60", "B26"], Bits("101")),
        "04-test-80" => ScattersBits([.. Enumerable.Range(0, 80).Select(i => $"M{10 * i}")], Thirds(80)),
        "07-09-monitor-words" => MonitorsWords(["Y50", "D38", "W1E"], [0xE56D, 0x1234, 0x5678]),
        "17-xr-read-256" => Reads("ER1-7936[256]", Ramp(256), plc => plc.ReadExtensionRegistersAsync(1, 7936, 256)),
        "3c-17-xr-same-cell" => Writes("ER10-5", (ushort)0xABCD, async plc =>
        {
            await plc.WriteDirectRegistersAsync(73733, [0xABCD]);
            Assert.Equal(Words(0xABCD), await plc.ReadExtensionRegistersAsync(10, 5, 1));
        }),
        "0e-module-read-ad61" => Reads("module:1:0x82", (ushort)0x1234, plc => plc.ReadAsync<ushort>("module:1:0x82")),
        "0e-module-read-256" => new(async plc => Assert.Equal(Bytes(256), await plc.ReadSpecialModuleAsync(1, 0x400, 256)))
        {
            Before = module => module["module:1:0x400[128]"] = Units.ToWords(Bytes(256)),
        },
        _ => null,
    };

    private static Play LastBit(string address) => ReadsBits(address, [true]) with { Settings = "cpu=A3A" };

    private static Play LastWord(string address) => ReadsWords(address, [0x1234]) with { Settings = "cpu=A3A" };

    private static Play? Cpu(string name) => name switch
    {
        "15-cpu-type" => Identifies(0xA3, "A3N", 255),
        "header-master-no-timer" => Identifies(0x94, "A3A", 0) with { Settings = "station=0 cpu-timer=0s" },
        "header-station-64" => Identifies(0x92, "A2A", 64) with { Settings = "station=64 cpu-timer=72.75s timeout=80s" },
        "header-station-3" => ReadsWords("D1234", [1]) with
        {
            Settings = "station=3 timeout=72s",
            Before = module => module.Station(3)["D1234"] = 1,
        },
        "12-analyse" => new Play(plc => plc.AnalyseParametersAsync()).Stopped(),
        "16-loopback" => Echoes(Hex.Parse("12 34 56 78")),
        "16-loopback-1" => Echoes([0xFF]),
        "16-loopback-256" => Echoes(Bytes(256)),
        _ => null,
    };

    private static Play Identifies(int code, string model, int station) => new(async plc =>
    {
        var type = await plc.ReadIdentityAsync();
        Assert.Equal(code, type.TypeCode);
        Assert.Contains(model, type.Models);
    })
    {
        Before = module => module.Station(station).Model = model,
    };

    private static Play Echoes(byte[] data) => new(async plc => Assert.Equal(data, await plc.SendLoopbackAsync(data)));

    private static Play? Memories(string name) => name.Replace("-assumed", "", StringComparison.Ordinal) switch
    {
        "10-param-read" =>
            Fetches(MelsecMemory.Parameters, 0x280, Hex.Parse("0F ED A9 CB"), plc => plc.ReadParametersAsync(0x280, 4)),
        "10-param-read-256" => Fetches(MelsecMemory.Parameters, 0xB00, Bytes(256), plc => plc.ReadParametersAsync(0xB00, 256)),
        "11-param-write" =>
            Loads(MelsecMemory.Parameters, 0x123, Hex.Parse("01 23 45 67"), (plc, data) => plc.WriteParametersAsync(0x123, data)),
        "0a-main-read" => FetchesSteps(MelsecProgram.Main, 300, Steps),
        "0b-sub-read" => FetchesSteps(MelsecProgram.Sub, 300, Steps),
        "0a-main-read-256" => FetchesSteps(MelsecProgram.Main, 0, Ramp(256)),
        "0c-main-write" =>
            Loads(MelsecMemory.MainProgram, 600, Hex.Parse("01 40 23 81"), (plc, _) => plc.WriteProgramAsync(300, Steps[..2])),
        "0d-sub-write" => Loads(
            MelsecMemory.SubProgram, 600, Hex.Parse("01 40 23 81"), (plc, _) =>
                plc.WriteProgramAsync(300, Steps[..2], MelsecProgram.Sub)),
        "0a-timer-setpoints" =>
            new(async plc => Assert.Equal("K10 D1 K32767", string.Join(' ', await plc.ReadSetValuesAsync("T1", 3))))
            {
                Before = module => module.Cpu.WriteMemory(MelsecMemory.MainProgram, 2 * 0xFE01, Hex.Parse("0A 00 02 80 FF 7F")),
            },
        "0c-counter-setpoints" => Loads(
            MelsecMemory.MainProgram, 2 * 0xFFFE, Hex.Parse("09 00 FE 87"), (plc, _) =>
                plc.WriteSetValuesAsync("C254", ["K9", "D1023"])) with
        {
            Before = module => Assert.True(module.Cpu.IsRunning),
        },
        "1e-micro-main-read" =>
            Fetches(MelsecMemory.MainMicrocomputerProgram, 1000, Stored, plc => plc.ReadMicrocomputerProgramAsync(1000, 6)),
        "1f-micro-sub-read" => Fetches(
            MelsecMemory.SubMicrocomputerProgram, 1000, Stored,
            plc => plc.ReadMicrocomputerProgramAsync(1000, 6, MelsecProgram.Sub)),
        "20-micro-main-write" => Loads(
            MelsecMemory.MainMicrocomputerProgram, 3000, Loaded, (plc, data) => plc.WriteMicrocomputerProgramAsync(3000, data)),
        "21-micro-sub-write" => Loads(
            MelsecMemory.SubMicrocomputerProgram, 3000, Loaded, (plc, data) =>
                plc.WriteMicrocomputerProgramAsync(3000, data, MelsecProgram.Sub)),
        "1c-comment-read" => Fetches(MelsecMemory.Comments, 1000, Stored, plc => plc.ReadCommentsAsync(1000, 6)),
        "1d-comment-write" => Loads(MelsecMemory.Comments, 3000, Loaded, (plc, data) => plc.WriteCommentsAsync(3000, data)),
        "39-xcomment-read" => Fetches(MelsecMemory.ExtensionComments, 1000, Stored, plc => plc.ReadExtensionCommentsAsync(1000, 6)),
        "3a-xcomment-write" =>
            Loads(MelsecMemory.ExtensionComments, 3000, Loaded, (plc, data) => plc.WriteExtensionCommentsAsync(3000, data)),
        _ => null,
    };

    private static string ModelWith(MelsecMemory memory) => memory == MelsecMemory.ExtensionComments ? "A3A" : "A3N";

    private static Play Fetches(MelsecMemory memory, int address, byte[] data, Func<MelsecClient, Task<byte[]>> read) =>
        new Play(async plc => Assert.Equal(data, await read(plc))).On(ModelWith(memory))
            .Given(module => module.Cpu.WriteMemory(memory, address, data));

    private static Play FetchesSteps(MelsecProgram program, int step, ushort[] words) => Fetches(
        program == MelsecProgram.Main ? MelsecMemory.MainProgram : MelsecMemory.SubProgram, 2 * step, Units.ToData(words),
        async plc => Units.ToData(await plc.ReadProgramAsync(step, words.Length, program)));

    private static Play Loads(MelsecMemory memory, int address, byte[] data, Func<MelsecClient, byte[], Task> write) =>
        new Play(plc => write(plc, data)) { Settings = "allow-destructive=on" }.On(ModelWith(memory)).Stopped()
            .Then(module => Assert.Equal(data, module.Cpu.ReadMemory(memory, address, data.Length)));

    private static Play? Buffers(string name, int most) => name switch
    {
        "60-to-plc" => Hands(Three),
        "60-max" => Hands(Ramp(most)),
        "raw-to-plc" => HandsRaw(Units.ToData(Three)),
        "raw-looks-like-command" => HandsRaw([0x15, 0xFF, 0x0A, 0x00]),
        "raw-max" => HandsRaw(Bytes(2046)),
        "62-write" => Writes("buffer:20[3]", Three, plc => plc.WriteRandomAccessBufferAsync(20, Three)),
        "61-read" => Reads("buffer:20[3]", Three, plc => plc.ReadRandomAccessBufferAsync(20, 3)),
        "61-last-word" => Reads("buffer:6143", (ushort)0xBEEF, plc => plc.ReadAsync<ushort>("buffer:6143")),
        "62-61-across-channels" => ReadsBack(3071, [0x1122, 0x3344]),
        "62-61-max" => ReadsBack(0, Ramp(most)),
        _ => null,
    };

    private static Play Hands(ushort[] words)
    {
        List<IReadOnlyList<ushort>> taken = [];
        return new Play(plc => plc.SendFixedBufferAsync(words))
            .Given(module => module.BufferReceived += taken.Add).Then(_ => Assert.Equal(words, Assert.Single(taken)));
    }

    private static Play HandsRaw(byte[] data)
    {
        List<byte[]> taken = [];
        return new Play(plc => plc.SendRawBufferAsync(data)) { Settings = "procedure=off" }
            .Given(module => module.RawBufferReceived += taken.Add).Then(_ => Assert.Equal(data, Assert.Single(taken)));
    }

    private static Play ReadsBack(int address, ushort[] words) => Writes($"buffer:{address}[{words.Length}]", words, async plc =>
    {
        await plc.WriteRandomAccessBufferAsync(address, words);
        Assert.Equal(words, await plc.ReadRandomAccessBufferAsync(address, words.Length));
    });

    // Where the driver splits a run or cannot spell a request at all, a call that it must refuse stands for that request.
    private static Play? Refusals(string name, int most) => name switch
    {
        "err-54-not-hex" => Refused(0x54, "no hex digit", ReadD0) with { Unsendable = plc => plc.ReadWordsAsync("D6G", 1) },
        "err-55-write-in-run" =>
            Refused(0x55, "SW7", plc => plc.WriteWordsAsync("D0", [1])).Given(module => module.AllowsWritesInRun = false),
        "err-55-analyse-in-run" => Refused(0x55, "in STOP", plc => plc.AnalyseParametersAsync()),
        "err-56-device-code" => Refused(0x56, "no such device", ReadD0) with { Unsendable = plc => plc.ReadWordsAsync("Z0", 1) },
        "err-57-read-count" => Refused(0x57, "count is too high", ReadD0) with { Unsendable = plc => plc.ReadWordsAsync("M0", 0) },
        "err-57-write-count" => Refused(0x57, "count is too high", plc => plc.WriteWordsAsync("M0", new ushort[40])) with
        {
            Unsendable = plc => plc.WriteWordsAsync("M0", []),
        },
        "err-57-past-end" => Refused(0x57, "ends beyond", plc => plc.ReadWordsAsync("D1023", 2)).On("A3N"),
        "err-57-unregistered-08" => Refused(0x57, "registered", plc => plc.MonitorBitsAsync(["M0"])) with { RegistersWith = 0x06 },
        "err-57-unregistered-09" => Refused(0x57, "registered", plc => plc.MonitorWordsAsync(["D0"])) with { RegistersWith = 0x07 },
        "err-57-unregistered-1b" =>
            Refused(0x57, "registered", plc => plc.MonitorWordsAsync(["ER1-0"])) with { RegistersWith = 0x1A },
        "err-58-head" => Refused(0x58, "first address", plc => plc.ReadWordsAsync("D1024", 1)).On("A3N"),
        "err-58-word-as-bit" =>
            Refused(0x58, "suit", plc => plc.ReadBitsAsync("M0", 1)) with { Unsendable = plc => plc.ReadBitsAsync("D0", 1) },
        "err-58-alignment" => Refused(0x58, "suit", ReadD0) with { Unsendable = plc => plc.ReadWordsAsync("M8", 1) },
        "err-59-no-xr" => Refused(0x59, "A1N", plc => plc.ReadExtensionRegistersAsync(1, 0, 1)).On("A1N"),
        "err-60-timeout" => Refused(0x60, "timer", ReadD0).Faulty(MelsecCpuFault.Silent) with { Settings = "cpu-timer=250ms" },
        "err-5b-10-pc-number" => Refused(0x5B10, "PC number", ReadD0) with { Settings = "station=5" },
        "err-5b-11-cpu-link" => Refused(0x5B11, "Try again", ReadD0).Faulty(MelsecCpuFault.Unreachable),
        "err-5b-12-no-module" => Refused(0x5B12, "no special module", plc => plc.ReadSpecialModuleAsync(7, 0x80, 2)),
        "err-5b-13-step-assumed" => Refused(0x5B13, "capacity", plc => plc.ReadProgramAsync(0x7000, 1)),
        "err-5b-18-remote" => Refused(0x5B18, "another module", plc => plc.RunCpuAsync()).Faulty(MelsecCpuFault.StoppedElsewhere),
        "err-5b-20-link" =>
            Refused(0x5B20, "MELSECNET", ReadD0).Given(module => module.Station(2).Fault = MelsecCpuFault.OffTheLink) with
            {
                Settings = "station=2",
            },
        "err-5b-21-bus" =>
            Refused(0x5B21, "base unit", plc => plc.ReadSpecialModuleAsync(1, 0x80, 2)).Faulty(MelsecCpuFault.BusFault),
        "60-zero-length" => Refused(0x52, "word count", plc => plc.SendFixedBufferAsync([1])) with
        {
            Unsendable = plc => plc.SendFixedBufferAsync([]),
        },
        "60-not-hex" => Refused(0x54, "hex", plc => plc.SendFixedBufferAsync([1])) with
        {
            Unsendable = plc => plc.SendRawBufferAsync("12G4"u8.ToArray()),
        },
        "err-52-too-long" => Refused(0x52, "fewer words", plc => plc.ReadRandomAccessBufferAsync(0, most)) with
        {
            Unsendable = plc => plc.ReadRandomAccessBufferAsync(0, 6145),
        },
        "err-51-address" => Refused(0x51, "0 to 6143", plc => plc.ReadRandomAccessBufferAsync(0, 1)) with
        {
            Unsendable = plc => plc.ReadRandomAccessBufferAsync(6144, 1),
        },
        "err-52-past-end" => Refused(0x52, "ends beyond", plc => plc.WriteRandomAccessBufferAsync(0, [1, 2])) with
        {
            Unsendable = plc => plc.WriteRandomAccessBufferAsync(6143, [1, 2]),
        },
        _ => null,
    };
}
