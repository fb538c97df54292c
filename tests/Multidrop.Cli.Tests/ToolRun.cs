using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Multidrop.Cli.Tests;

/// <summary>The tool, run inside the test's process. Disposing it stops it as SIGTERM would.</summary>
internal sealed class ToolRun : IAsyncDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private readonly ConcurrentDictionary<PosixSignal, Func<bool>> handlers = [];
    private readonly Recorder output = new();
    private readonly Recorder errors = new();
    private readonly Task<int> exit;

    public ToolRun(params string[] args)
        : this(terminal => terminal, args)
    {
    }

    public ToolRun(Func<Terminal, Terminal> adjust, params string[] args)
        : this(adjust, Toolbox.BuiltIn, args)
    {
    }

    public ToolRun(Func<Terminal, Terminal> adjust, Toolbox toolbox, params string[] args)
    {
        var terminal = adjust(new(output, TextWriter.Synchronized(new StreamWriter(errors) { AutoFlush = true }))
        {
            OnSignal = (signal, handler) =>
            {
                handlers[signal] = handler;
                return null;
            },
        });
        exit = Tool.RunAsync(args, terminal, toolbox);
    }

    public int Status => exit.IsCompleted ? exit.GetAwaiter().GetResult() : throw new InvalidOperationException("It still runs.");

    public string Output => output.Text;

    public string Errors => errors.Text;

    public string[] Lines => Output.Split('\n')[..^1];

    public JsonElement[] Json => [.. Lines.Select(line => JsonElement.Parse(line))];

    /// <summary>Runs a command to its end.</summary>
    public static Task<ToolRun> RunAsync(params string[] args) => new ToolRun(args).EndAsync();

    public async Task<ToolRun> EndAsync()
    {
        await exit.WaitAsync(Patience);
        return this;
    }

    /// <summary>Waits for the first line of standard output that holds all of the texts.</summary>
    public Task<string> LineAsync(params string[] texts) => WaitAsync(output, texts);

    /// <summary>Waits until a line is found among those of standard output.</summary>
    public Task<string> LineAsync(Func<string[], string?> find) => WaitAsync(output, find, "what is looked for");

    /// <summary>The same for standard error.</summary>
    public Task<string> LogAsync(params string[] texts) => WaitAsync(errors, texts);

    public void Signal(PosixSignal signal) => handlers[signal]();

    public async ValueTask DisposeAsync()
    {
        if (!exit.IsCompleted)
            Signal(PosixSignal.SIGTERM);
        await EndAsync();
    }

    private Task<string> WaitAsync(Recorder stream, string[] texts) =>
        WaitAsync(stream, lines => lines.FirstOrDefault(line => texts.All(line.Contains)), string.Join(" and ", texts));

    private async Task<string> WaitAsync(Recorder stream, Func<string[], string?> find, string what)
    {
        var deadline = Task.Delay(Patience);
        while (true)
        {
            var (more, isOver) = (stream.More, exit.IsCompleted || deadline.IsCompleted);
            if (find(stream.Text.Split('\n')[..^1]) is { } found)
                return found;
            if (isOver)
                Assert.Fail($"No line holds {what}.\n{Errors}\n{Output}");
            await Task.WhenAny(more, exit, deadline);
        }
    }

    private sealed class Recorder : MemoryStream
    {
        private readonly Lock gate = new();
        private TaskCompletionSource more = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task More => Volatile.Read(ref more).Task;

        public string Text
        {
            get
            {
                lock (gate)
                    return Encoding.UTF8.GetString(ToArray());
            }
        }

        public override void Write(byte[] buffer, int offset, int count)
        {
            lock (gate)
                base.Write(buffer, offset, count);
            Interlocked.Exchange(ref more, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        }
    }
}
