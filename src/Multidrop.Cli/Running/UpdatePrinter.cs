using System.Collections;
using Multidrop.Cli.Printing;

namespace Multidrop.Cli.Running;

/// <summary>Prints a plant's updates as they come, until the plant stops.</summary>
internal sealed class UpdatePrinter(Output output, bool onlyChanges)
{
    private readonly Dictionary<(string Device, string Tag), Sample> printed = [];

    public async Task PrintAsync(IAsyncEnumerable<Update> updates)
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
        if (!onlyChanges || update is not Sample sample)
            return true;

        // An update that tells of missed ones is printed, whatever it says.
        if (sample.Missed == 0 && printed.TryGetValue((sample.Device, sample.Tag), out var last) && SaysTheSame(last, sample))
            return false;
        printed[(sample.Device, sample.Tag)] = sample;
        return true;
    }
}
