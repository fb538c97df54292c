using System.Globalization;
using System.Text.RegularExpressions;
using static Multidrop.Melsec.Tests.Play;

namespace Multidrop.Melsec.Tests;

/// <summary>
/// The meaning of the cases from public sources, and of their twins in the other coding. They are not ours to keep, so their
/// figures are read from their descriptions.
/// </summary>
internal sealed class DescribedPlays(string description)
{
    private readonly string what = description[(description.IndexOf(':', StringComparison.Ordinal) + 1)..];

    private string[] Devices => All(@"\b([XYMBDWC][0-9A-F]+)\b");

    private string[] Registers => [.. All(@"\bblock (\d+)").Zip(All(@"\bR(\d+)"), (block, register) => $"ER{block}-{register}")];

    private ushort[] Words => [.. Numbers(@"\b([0-9A-F]{4})H", NumberStyles.HexNumber).Select(word => (ushort)word)];

    private bool[] Bits => [.. All(@"\b([01](?:,[01])+)")[0].Split(',').Select(bit => bit == "1")];

    private int Module => Numbers("module ([0-9A-F]+)H", NumberStyles.HexNumber)[0];

    private int ByteAddress => Numbers("address ([0-9A-F]+)H", NumberStyles.HexNumber)[0];

    private byte[] Bytes => [.. Numbers(@"(?<!module )\b([0-9A-F]{2})H", NumberStyles.HexNumber).Select(value => (byte)value)];

    private int Direct => Numbers(@"number (\d+)")[0];

    private string InModule => $"module:{Module}:{ByteAddress}[{Bytes.Length / 2}]";

    public Play? Of(string name) => name[..2] switch
    {
        "00" when what.Contains("even-numbered", StringComparison.Ordinal) =>
            ReadsBits(Devices[0], [.. Enumerable.Range(0, Numbers(@"(\d+) bits")[0]).Select(i => i % 2 == 0)]),
        "00" => ReadsBits(Devices[0], Bits),
        "01" => ReadsWords(Devices[0], Words),
        "02" => WritesBits(Devices[0], Bits),
        "03" => WritesWords(Devices[0], Words),
        "04" => ScattersBits(Devices, [.. All(@"\b(ON|OFF)\b").Select(state => state == "ON")]),
        "05" => ScattersWords(
            [.. All(@"(\w+)(?:\.\.\w+)? =").Select(device => device.Replace("C", "CN", StringComparison.Ordinal))], Words),
        "06" => new(async plc => Assert.Equal(Bits, await plc.MonitorBitsAsync(Devices)))
        {
            Before = module => Devices.Zip(Bits).ToList().ForEach(entry => module[entry.First] = entry.Second),
        },
        "16" => new(async plc => Assert.Equal(Bytes, await plc.SendLoopbackAsync(Bytes))),
        "17" => ReadsWords(Registers[0], Words),
        "18" => Writes($"{Registers[0]}[{Words.Length}]", Words, plc =>
            plc.WriteExtensionRegistersAsync(Numbers(@"block (\d+)")[0], Numbers(@"\bR(\d+)")[0], Words)),
        "19" => ScattersWords(Registers, Words),
        "1a" => MonitorsWords(Registers, Words),
        "3b" => Reads($"ER1-{Direct}[{Words.Length}]", Words, plc => plc.ReadDirectRegistersAsync(Direct, Words.Length)),
        "3c" => Writes($"ER1-{Direct}[{Words.Length}]", Words, plc => plc.WriteDirectRegistersAsync(Direct, Words)),
        "0e" => Reads(InModule, Units.ToWords(Bytes), async plc =>
            Units.ToWords(await plc.ReadSpecialModuleAsync(Module, ByteAddress, Bytes.Length))),
        "0f" => Writes(InModule, Units.ToWords(Bytes), plc => plc.WriteSpecialModuleAsync(Module, ByteAddress, Bytes)),
        "13" => new Play(plc => plc.RunCpuAsync()).Given(module => module.Cpu.Obey(Commands.Stop))
            .Then(module => Assert.True(module.Cpu.IsRunning)),
        "14" => new Play(plc => plc.StopCpuAsync()) { Settings = "allow-destructive=on" }.Then(
            module => Assert.False(module.Cpu.IsRunning)),
        _ => null,
    };

    private string[] All(string pattern) => [.. Regex.Matches(what, pattern).Select(match => match.Groups[1].Value)];

    private int[] Numbers(string pattern, NumberStyles style = NumberStyles.None) =>
        [.. All(pattern).Select(digits => int.Parse(digits, style, CultureInfo.InvariantCulture))];
}
