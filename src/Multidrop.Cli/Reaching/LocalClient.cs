using System.Text;
using Multidrop.Cli.Calling;

namespace Multidrop.Cli.Reaching;

/// <summary>Has the <c>run</c> of a plant file carry out this command line, and prints what that prints.</summary>
internal static class LocalClient
{
    private static readonly TimeSpan LongestGreeting = TimeSpan.FromSeconds(10);

    /// <summary>The exit status; null if no run has the file open, and then nothing was asked.</summary>
    public static async Task<int?> TryAsync(Invocation call, string file)
    {
        var identity = PipePlace.Identify(file);
        await using var pipe = PipePlace.Connect(identity);
        if (pipe is null || await OneDevice.UnlessInterruptedAsync(GreetingAsync(pipe, call.Interrupted)) != identity)
            return null;
        try
        {
            return await RelayAsync(call, pipe);
        }
        catch (IOException cause)
        {
            throw call.Parsed.CommandResult.Command.Name is "write" or "call"
                ? new MultidropException(
                    ErrorKind.OutcomeUnknown,
                    "The running plant ended before it answered, so this may have been carried out. Read the device to find out.",
                    cause)
                : new MultidropException(ErrorKind.LinkDown, "The running plant has ended.", cause);
        }
    }

    /// <summary>A command is not left with a frozen run, which would carry it out whenever it thaws.</summary>
    private static async Task<string> GreetingAsync(Stream pipe, CancellationToken cancellation)
    {
        try
        {
            var (_, identity) = await LocalPipe.ReadAsync(pipe, cancellation).WaitAsync(LongestGreeting, cancellation);
            return Encoding.UTF8.GetString(identity);
        }
        catch (Exception cause) when (cause is TimeoutException or IOException)
        {
            throw new MultidropException(
                ErrorKind.LinkDown, "The plant's run is busy, frozen or stopping, and was not asked. Try again.", cause);
        }
    }

    private static async Task<int> RelayAsync(Invocation call, Stream pipe)
    {
        string[] request =
        [
            Environment.CurrentDirectory, call.Terminal.ErrorIsScreen.ToString(),
            Environment.GetEnvironmentVariable("TRACEPARENT") ?? "", .. call.Parsed.Tokens.Select(token => token.Value),
        ];
        await pipe.WriteAsync(LocalPipe.Frame(Note.Request, string.Join('\0', request)));
        using var closing = call.Stopping.Register(() =>
        {
            if (!call.Interrupted.IsCancellationRequested)
                Tell(pipe, Note.OutputClosed);
        });
        using var interruption = call.Interrupted.Register(() => Tell(pipe, Note.Interrupt));
        var errors = Encoding.UTF8.GetDecoder();
        while (true)
        {
            var (note, body) = await LocalPipe.ReadAsync(pipe, CancellationToken.None);
            if (note == Note.Exit)
                return body[0];
            if (note == Note.Output)
                call.Output.Pass(body);
            if (note == Note.Error)
            {
                var text = new char[Encoding.UTF8.GetMaxCharCount(body.Length)];
                await call.Terminal.Error.WriteAsync(text, 0, errors.GetChars(body, text, flush: false));
            }
        }
    }

    private static void Tell(Stream pipe, Note note)
    {
        try
        {
            pipe.Write(LocalPipe.Frame(note));
        }
        catch (IOException)
        {
            // The run has gone, which the reading side is about to learn.
        }
    }
}
