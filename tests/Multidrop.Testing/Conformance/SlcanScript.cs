using System.Text;
using Multidrop.Transports;

namespace Multidrop.Testing;

/// <summary>A CAN adapter on a pseudo-terminal that knows one conversation, and confirms any other command.</summary>
public sealed class SlcanScript : IDisposable
{
    private readonly PseudoTerminal terminal = PseudoTerminal.Open();
    private readonly TaskCompletionSource finished = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly StringBuilder line = new();
    private readonly Queue<ConformanceStep> left;

    public SlcanScript(IEnumerable<ConformanceStep> steps)
    {
        left = new(steps);
        terminal.Start(Hear);
    }

    public string Endpoint => $"slcan:{terminal.Path}";

    /// <summary>Ends when the host has sent each of its steps, and has been answered.</summary>
    public Task Finished => finished.Task;

    public void Dispose() => terminal.Dispose();

    private void Hear(ReadOnlySpan<byte> bytes)
    {
        foreach (var next in bytes)
        {
            line.Append((char)next);
            if (next == SlcanCodec.EndOfLine)
                Answer();
        }
    }

    private void Answer()
    {
        var heard = Encoding.Latin1.GetBytes(line.ToString());
        line.Clear();
        if (!left.TryPeek(out var expected) || !heard.SequenceEqual(expected.Bytes))
        {
            terminal.Write([SlcanCodec.EndOfLine]);
            return;
        }

        left.Dequeue();
        while (left.TryPeek(out var step) && !step.FromHost)
            terminal.Write(left.Dequeue().Bytes);
        if (left.Count == 0)
            finished.SetResult();
    }
}
