using System.CommandLine;
using Multidrop.Cli.Calling;
using Multidrop.Cli.Printing;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Cli.Exploring;

/// <summary>
/// <c>read --explore</c>: the words at an address in every type and order, and the same one address down and up, since lists
/// disagree on whether they count from 0 or 1.
/// </summary>
internal static class Explorer
{
    public static readonly Option<bool> Flag = new("--explore")
    {
        Description = "Show the words at one address in every type and order, and one address down and up.",
    };

    private static readonly string[] OfOneWord = ["u16", "i16", "sm16", "bcd16", "f16", "text(8)"];
    private static readonly string[] OfMoreWords = ["u32", "i32", "sm32", "bcd32", "f32", "mod10k(2)", "u48", "i48", "u64", "i64",
        "f64"];

    private static readonly string[] Forms =
    [
        .. OfOneWord.SelectMany(type => new[] { $"{type}:abcd", $"{type}:badc" }),
        .. OfMoreWords.SelectMany(type => Enum.GetValues<ByteOrder>().Select(order => $"{type}:{Values.Format(order)}")),
    ];

    public static Task<int> RunAsync(Invocation call, OneDevice device, string[] words)
    {
        if (words is not [var word])
            throw MultidropException.Invalid("--explore takes one address.");
        var address = device.Info.TagNamedBy(word)?.Address ?? word;
        var middle = device.Info.WordBeside(address, 0) ?? throw MultidropException.Invalid(
            $"'{address}' is not among numbered words that can be read. Give a register, such as hr:100 or D100.");
        string[] locations =
            [.. new[] { device.Info.WordBeside(address, -1), middle, device.Info.WordBeside(address, 1) }.OfType<string>()];
        string[] addresses =
            [.. locations.SelectMany(location => Forms, (location, form) => $"{location}:{form}")
                .Where(one => Fits(device.Info, one))];
        return device.UseAsync(async () =>
        {
            var client = device.Plant.Device<DeviceClient>(device.Info.Name);
            var samples = await OneDevice.UnlessInterruptedAsync(client.ReadManyAsync(addresses, call.Interrupted));
            if (samples.All(sample => sample.Error is not null) && samples[0].Error is { } refusal)
                throw refusal;
            Print(call.Output, locations, samples);
            return ExitStatus.Done;
        });
    }

    /// <summary>A wide type may reach past the end of the memory.</summary>
    private static bool Fits(DeviceInfo device, string address)
    {
        try
        {
            return device.Describe(address).IsReadable;
        }
        catch (MultidropException)
        {
            return false;
        }
    }

    private static void Print(Output output, string[] locations, IReadOnlyList<Sample> samples)
    {
        if (output.IsJson)
        {
            samples.ToList().ForEach(output.Add);
            return;
        }

        var values = samples.ToDictionary(sample => sample.Tag, sample => sample.Value);
        string Hex(string location) =>
            values.GetValueOrDefault($"{location}:u16:abcd") is ushort bits ? Invariant($"0x{bits:X4}") : "-";
        string[] Row(string form) =>
            [form, .. locations.Select(location => PlainText.Value(values.GetValueOrDefault($"{location}:{form}")))];

        output.Lines(PlainText.Table([["", .. locations], ["hex", .. locations.Select(Hex)], .. Forms.Select(Row)]));
    }
}
