using System.CommandLine;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Printing;

namespace Multidrop.Cli.Running;

/// <summary>Prints a plant's updates as they come, until the plant stops.</summary>
internal sealed class UpdatePrinter(Invocation call)
{
    public static readonly Option<bool> Changes =
        CommonFlags.Switch("--changes", "Print a sample only if its value or quality has changed.");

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
            if (JsonLines.HasLine(reader.Current) && !IsOurOwnStop(reader.Current))
                output.Add(reader.Current);
        }

        output.Flush();
    }

    /// <summary>That our own stop closes the links and cuts polls short says nothing about the devices.</summary>
    private bool IsOurOwnStop(Update update) =>
        update is Sample { Error.Kind: ErrorKind.LinkDown } or DeviceStatus { State: DeviceState.LinkDown }
        && update.Time >= call.StoppedAt;
}
