using System.CommandLine;
using Multidrop.Cli.Calling;
using Multidrop.Cli.Printing;
using Multidrop.Cli.Reaching;

namespace Multidrop.Cli.Commands;

internal static class ReadCommand
{
    private static readonly Argument<string[]> Addresses = new("ADDRESS")
    {
        Description = "LOCATION[:TYPE][:ORDER][[COUNT]], such as hr:49:f32, D100[5] or input1; or a tag's name.",
        Arity = ArgumentArity.OneOrMore,
    };

    public static Command Create() =>
        Work.Command(
            "read", "Read addresses from a device.", [Addresses, Exploring.Explorer.Flag, .. OneDevice.Options],
            Reach.Either(RunAsync, RunRemoteAsync));

    private static async Task<int> RunAsync(Invocation call)
    {
        await using var device = new OneDevice(call);
        var addresses = call.Parsed.GetRequiredValue(Addresses);
        if (call.Parsed.GetValue(Exploring.Explorer.Flag))
            return await Exploring.Explorer.RunAsync(call, device, addresses);
        var words = device.Info.ResolveReadable(addresses);
        return await device.UseAsync(
            () => ReadAsync(call, device.Info.Name, addresses, device.Plant.SampleAsync(device.Info, words, call.Interrupted)));
    }

    private static async Task<int> RunRemoteAsync(Invocation call, RemotePlant plant)
    {
        var (device, names) = (await plant.DeviceAsync(call), call.Parsed.GetRequiredValue(Addresses));
        return await ReadAsync(call, device, names, SampleAsync());

        async Task<IReadOnlyList<Sample>> SampleAsync()
        {
            var answer = await plant.QueryAsync(device, "read", json => json.WriteValue("names", names), call.Interrupted);
            return [.. answer.Items().Select(JsonReading.UpdateOf).Cast<Sample>()];
        }
    }

    private static async Task<int> ReadAsync(
        Invocation call, string device, string[] addresses, Task<IReadOnlyList<Sample>> reading)
    {
        try
        {
            var samples = await OneDevice.UnlessInterruptedAsync(reading);
            Print(call.Output, samples);

            // A JSON line carries its own message.
            var errors = samples.Select(sample => sample.Error).OfType<MultidropException>().ToList();
            if (!call.Output.IsJson)
                errors.DistinctBy(error => error.Message).ToList().ForEach(call.Output.Error);
            return errors.Count == 0 ? ExitStatus.Done : ExitStatus.Failed;
        }
        catch (MultidropException error) when (error.Kind is not (ErrorKind.Invalid or ErrorKind.Denied))
        {
            Print(call.Output, addresses.Select(
                address => new Sample(DateTimeOffset.UtcNow, device, address, null) { Error = error }));
            throw;
        }
    }

    private static void Print(Output output, IEnumerable<Sample> samples)
    {
        if (output.IsJson)
            samples.ToList().ForEach(output.Add);
        else
            output.Lines(samples.Select(sample => $"{sample.Tag} = {PlainText.Reading(sample)}"));
        output.Flush();
    }
}
