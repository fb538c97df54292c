using System.CommandLine;
using System.Text.Json;
using Multidrop.Cli.Calling;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Printing;
using Multidrop.Cli.Reaching;

namespace Multidrop.Cli.Commands;

internal static class WriteCommand
{
    private static readonly Argument<string[]> Assignments = new("ADDRESS=VALUE")
    {
        Description = "Such as hr:10=7, coil:3=on or hr:10=1,2,3. A comma parts the values of an array, so 1,5 is two values.",
        Arity = ArgumentArity.OneOrMore,
    };

    public static Command Create() => Work.Command(
        "write", "Write values to a device, in order, and stop at the first failure.",
        [Assignments, .. OneDevice.Options], Reach.Either(RunAsync, RunRemoteAsync));

    private static async Task<int> RunAsync(Invocation call)
    {
        await using var device = new OneDevice(call);
        var writes = await CheckAsync(call, (word, value) =>
        {
            var assignment = Assignment.Of(device.Info, word, value);
            var command = assignment.CommandFor(OneDevice.Caller);
            device.Plant.Check(command);
            return Task.FromResult(new CheckedWrite(
                assignment.Address, value, assignment.ImpliedCount,
                () => OneDevice.UnlessInterruptedAsync(device.Plant.ExecuteAsync(command, null, call.Interrupted))));
        });
        return await device.UseAsync(() => WriteAsync(call, writes));
    }

    private static async Task<int> RunRemoteAsync(Invocation call, RemotePlant plant)
    {
        var device = await plant.DeviceAsync(call);
        return await WriteAsync(call, await CheckAsync(call, async (name, value) =>
        {
            Action<Utf8JsonWriter> Fields(bool checkOnly) => json =>
            {
                json.WriteString("name", name);
                json.WriteString("value", value);
                json.WriteBoolean("check-only", checkOnly);
            };

            var result = (await plant.QueryAsync(device, "write", Fields(checkOnly: true), call.Interrupted))
                .GetProperty("value");
            var count = result.GetProperty("implied-count");
            return new(
                result.Text("address") ?? name, value, count.ValueKind == JsonValueKind.Number ? count.GetInt32() : null,
                () => plant.CommandAsync(device, "write", Fields(checkOnly: false), call.Interrupted));
        }));
    }

    /// <summary>Every assignment is checked before the first is sent.</summary>
    private static async Task<List<CheckedWrite>> CheckAsync(Invocation call, Func<string, string, Task<CheckedWrite>> check)
    {
        List<CheckedWrite> writes = [];
        foreach (var text in call.Parsed.GetRequiredValue(Assignments))
        {
            var (word, value) = CommonFlags.Pair(text, "ADDRESS=VALUE");
            try
            {
                writes.Add(await check(word, value));
            }
            catch (MultidropException error)
            {
                throw new MultidropException(error.Kind, $"{text}: {error.Reason} Nothing was written.");
            }
        }

        return writes;
    }

    private static async Task<int> WriteAsync(Invocation call, List<CheckedWrite> writes)
    {
        foreach (var (index, write) in writes.Index())
        {
            try
            {
                await write.SendAsync();
            }
            catch (MultidropException error) when (writes.Count > 1)
            {
                throw error.WithDetail(
                    $"It failed at {write.Address}. Written: {List(writes[..index])}. Not tried: {List(writes[(index + 1)..])}.");
            }

            var note = write.ImpliedCount is { } count ? $" ({PlainText.Count(count, "value")})" : "";
            call.Output.Result(new { write.Address, Written = write.Value }, [$"wrote {write.Address} = {write.Value}{note}"]);
        }

        return ExitStatus.Done;
    }

    private static string List(List<CheckedWrite> writes) =>
        writes.Count == 0 ? "nothing" : string.Join(", ", writes.Select(write => write.Address));

    private sealed record CheckedWrite(string Address, string Value, int? ImpliedCount, Func<Task> SendAsync);
}
