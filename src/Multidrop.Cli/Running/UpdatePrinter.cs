using System.Collections;
using System.Runtime.InteropServices;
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
        && a.Unit == b.Unit && AreSame(a.Value, b.Value);

    /// <summary>Arrays of numbers are compared as bytes, which boxes nothing and keeps NaN equal to NaN.</summary>
    private static bool AreSame(object? a, object? b) =>
        a is Array first && b is Array second && a.GetType() == b.GetType()
        && a.GetType().GetElementType() is { IsPrimitive: true }
            ? BytesOf(first).SequenceEqual(BytesOf(second))
            : StructuralComparisons.StructuralEqualityComparer.Equals(a, b);

    private static ReadOnlySpan<byte> BytesOf(Array numbers) =>
        MemoryMarshal.CreateReadOnlySpan(ref MemoryMarshal.GetArrayDataReference(numbers), Buffer.ByteLength(numbers));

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
