using Multidrop.Testing;

namespace Multidrop.Melsec.Tests;

/// <summary>What one case means: the calls that cause it with their results, and the PLC before and after it.</summary>
internal sealed record Play(Func<MelsecClient, Task> Act)
{
    public string Settings { get; init; } = "";

    public Action<MelsecSimulator> Before { get; init; } = _ => { };

    public Action<MelsecSimulator> After { get; init; } = _ => { };

    /// <summary>
    /// Set if the driver refuses to send the case's request. <see cref="Act"/> then gets its reply to a lawful one.
    /// </summary>
    public Func<MelsecClient, Task>? Unsendable { get; init; }

    /// <summary>The command of a registration that the driver sends before the case begins.</summary>
    public int? RegistersWith { get; init; }

    public static Play Reads<T>(string address, T value, Func<MelsecClient, Task<T>> read)
        where T : notnull => new(async plc => Assert.Equal(value, await read(plc))) { Before = module => module[address] = value };

    public static Play ReadsBits(string head, bool[] bits) =>
        Reads($"{head}[{bits.Length}]", bits, plc => plc.ReadBitsAsync(head, bits.Length));

    public static Play ReadsWords(string head, ushort[] words) =>
        Reads($"{head}:u16[{words.Length}]", words, plc => plc.ReadWordsAsync(head, words.Length));

    public static Play Writes(string address, object value, Func<MelsecClient, Task> write) =>
        new(write) { After = module => Assert.Equal(value, module[address]) };

    public static Play WritesBits(string head, bool[] bits) =>
        Writes($"{head}[{bits.Length}]", bits, plc => plc.WriteBitsAsync(head, bits));

    public static Play WritesWords(string head, ushort[] words) =>
        Writes($"{head}:u16[{words.Length}]", words, plc => plc.WriteWordsAsync(head, words));

    public static Play ScattersBits(string[] addresses, bool[] bits) => new(plc => plc.WriteRandomBitsAsync(addresses.Zip(bits)))
    {
        Before = module => addresses.Zip(bits).ToList().ForEach(entry => module[entry.First] = !entry.Second),
        After = module => Assert.Equal(bits, addresses.Select(address => (bool)module[address])),
    };

    public static Play ScattersWords(string[] places, ushort[] words) => new(plc => plc.WriteRandomWordsAsync(places.Zip(words)))
    {
        After = module => Assert.Equal(words, places.Select(address => (ushort)module[$"{address}:u16"])),
    };

    public static Play MonitorsWords(string[] addresses, ushort[] words) =>
        new(async plc => Assert.Equal(words, await plc.MonitorWordsAsync(addresses)))
        {
            Before = module => addresses.Zip(words).ToList().ForEach(entry => module[$"{entry.First}:u16"] = entry.Second),
        };

    public static Play Refused(int code, string saying, Func<MelsecClient, Task> call) => new(async plc =>
    {
        var error = await call(plc).FailsAs(ErrorKind.Refused);
        Assert.Equal(code, error.Code);
        Assert.Contains(saying, error.Reason, StringComparison.Ordinal);
    });

    public Play Given(Action<MelsecSimulator> more) => this with { Before = more + Before };

    public Play Then(Action<MelsecSimulator> more) => this with { After = After + more };

    public Play On(string model) => Given(module => module.Cpu.Model = model);

    public Play Stopped() => Given(module => module.Cpu.IsKeyAtRun = false);

    public Play Faulty(MelsecCpuFault fault) => Given(module => module.Cpu.Fault = fault);
}
