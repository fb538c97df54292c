using System.Collections;
using Multidrop.Cli.Printing;

namespace Multidrop.Cli.Running;

/// <summary>Prints a plant's updates as they come, until the plant stops.</summary>
internal sealed class UpdatePrinter(Invocation call, bool onlyChanges)
{
    private readonly Dictionary<(string Device, string Tag), Sample> printed = [];
    private readonly Output output = call.Output;

    /// <summary>Prints on a thread of the pool, which a full pipe may block.</summary>
    public Task Start(IAsyncEnumerable<Update> updates) => Task.Run(() => PrintAsync(updates));

    /// <summary>Prints one more, from any thread.</summary>
    public void Print(Update update)
    {
        output.Add(update);
        output.Flush();
    }

    private async Task PrintAsync(IAsyncEnumerable<Update> updates)
    {
        await using var reader = updates.GetAsyncEnumerator();
        while (true)
        {
            var next = reader.MoveNextAsync();
            if (!next.IsCompleted)
                output.Flush();
            if (!await next)
                break;
            if (IsWanted(reader.Current))
                output.Add(reader.Current);
        }

        output.Flush();
    }

    private static bool SaysTheSame(Sample a, Sample b) => a.Error?.Kind == b.Error?.Kind && a.Error?.Code == b.Error?.Code
        && a.Unit == b.Unit && StructuralComparisons.StructuralEqualityComparer.Equals(a.Value, b.Value);

    private bool IsWanted(Update update)
    {
        // That our own stop closes the links and cuts polls short says nothing about the devices.
        var isLinkDown = update is Sample { Error.Kind: ErrorKind.LinkDown } or DeviceStatus { State: DeviceState.LinkDown };
        if (isLinkDown && update.Time >= call.StoppedAt)
            return false;
        if (!onlyChanges || update is not Sample sample)
            return true;

        // An update that tells of missed ones is printed, whatever it says.
        if (sample.Missed == 0 && printed.TryGetValue((sample.Device, sample.Tag), out var last) && SaysTheSame(last, sample))
            return false;
        printed[(sample.Device, sample.Tag)] = sample;
        return true;
    }
}
