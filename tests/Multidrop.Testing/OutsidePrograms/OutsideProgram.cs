using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Threading.Channels;

namespace Multidrop.Testing;

/// <summary>How a program ended, and all that it printed.</summary>
public sealed record ProgramResult(int ExitCode, string Output, string Errors)
{
    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
}

public enum ProgramSignal
{
    HangUp = 1,
    Interrupt = 2,
    Kill = 9,
    Terminate = 15,
    Continue = 18,
    Stop = 19,
}

/// <summary>A process that a test has started. Every wait has a limit, and disposing kills what still runs.</summary>
public sealed class OutsideProgram : IAsyncDisposable
{
    private readonly Process process;
    private readonly Channel<string> unread = Channel.CreateUnbounded<string>();
    private readonly StringBuilder output = new();
    private readonly StringBuilder errors = new();
    private readonly Task reading;

    private OutsideProgram(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.Environment.TryAdd("PYTHONUNBUFFERED", "1");
        start.Environment.TryAdd("PYTHONDONTWRITEBYTECODE", "1");
        start.Environment["NODE_PATH"] = Needs.NodeModules;
        process = Process.Start(start)!;
        reading = Task.WhenAll(
            CollectAsync(process.StandardOutput, output, unread.Writer), CollectAsync(process.StandardError, errors));
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>The limit of each wait.</summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(60);

    public string Output => TextOf(output);

    public string Errors => TextOf(errors);

    public static OutsideProgram Start(string program, params IEnumerable<string> arguments) => new(new(program, arguments));

    /// <summary>For a working directory or environment variables.</summary>
    public static OutsideProgram Start(ProcessStartInfo start) => new(start);

    public static Task<ProgramResult> RunAsync(string program, params IEnumerable<string> arguments) =>
        RunAsync(new ProcessStartInfo(program, arguments));

    public static async Task<ProgramResult> RunAsync(ProcessStartInfo start, TimeSpan? timeout = null)
    {
        await using var running = Start(start);
        running.Timeout = timeout ?? running.Timeout;
        running.CloseInput();
        return await running.WaitForExitAsync();
    }

    /// <summary>The next line of standard output, or the next one that matches.</summary>
    public async Task<string> ReadLineAsync(Func<string, bool>? matches = null)
    {
        using var limit = new CancellationTokenSource(Timeout);
        try
        {
            await foreach (var line in unread.Reader.ReadAllAsync(limit.Token))
            {
                if (matches?.Invoke(line) != false)
                    return line;
            }

            await reading.WaitAsync(limit.Token);
        }
        catch (OperationCanceledException)
        {
            throw new TimeoutException(Describe($"did not print the awaited line within {Timeout}"));
        }

        throw new EndOfStreamException(Describe("ended before the awaited line"));
    }

    public Task WriteLineAsync(string line) => process.StandardInput.WriteLineAsync(line);

    public void CloseInput() => process.StandardInput.Close();

    public void Signal(ProgramSignal signal)
    {
        if (process.HasExited || Kill(process.Id, (int)signal) != 0)
            throw new InvalidOperationException(Describe($"had ended before the signal {signal}"));
    }

    public async Task<ProgramResult> WaitForExitAsync()
    {
        try
        {
            await Task.WhenAll(process.WaitForExitAsync(), reading).WaitAsync(Timeout);
        }
        catch (TimeoutException)
        {
            throw new TimeoutException(Describe($"did not end within {Timeout}"));
        }

        return new(process.ExitCode, Output, Errors);
    }

    public async ValueTask DisposeAsync()
    {
        process.Kill(entireProcessTree: true);
        await Task.WhenAll(process.WaitForExitAsync(), reading).WaitAsync(TimeSpan.FromSeconds(30));
        process.Dispose();
    }

    // Reading a pipe blocks a thread even when it is asked for asynchronously, so it must not be one of the pool's.
    private static Task CollectAsync(StreamReader reader, StringBuilder text, ChannelWriter<string>? lines = null) =>
        Task.Factory.StartNew(
            () =>
            {
                using (reader)
                {
                    while (reader.ReadLine() is { } line)
                    {
                        lock (text)
                            text.Append(line).Append('\n');
                        lines?.TryWrite(line);
                    }
                }

                lines?.Complete();
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);

    private static string TextOf(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int id, int signal);

    private string Describe(string what) => $"{process.StartInfo.FileName} {what}.\nOutput:\n{Output}\nErrors:\n{Errors}";
}
