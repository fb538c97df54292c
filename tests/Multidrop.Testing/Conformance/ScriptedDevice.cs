using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Testing;

/// <summary>
/// A device that knows one conversation. It expects the host's steps byte for byte, and plays its own in between.
/// </summary>
public sealed class ScriptedDevice(IEnumerable<ConformanceStep> steps, TimeProvider time) : Simulator(time)
{
    private readonly Queue<ConformanceStep> left = new(steps);
    private readonly List<byte> heard = [];
    private SimulatorPort? port;
    private string? mismatch;

    /// <summary>
    /// Answers frames that the driver sends beside the conversation, with nothing if empty; null for one that it may not send.
    /// </summary>
    public Func<byte[], byte[]?> Beside { get; set; } = _ => null;

    public bool IsFinished => left.Count == 0 || mismatch is not null;

    /// <summary>Sends the device's next steps, for a conversation that the device begins.</summary>
    public void Speak()
    {
        lock (Gate)
        {
            while (port is not null && left.TryPeek(out var step) && !step.FromHost)
                port.Send(left.Dequeue().Bytes);
        }
    }

    public void AssertNoMismatch() => Assert.True(mismatch is null, mismatch);

    public void AssertFinished()
    {
        AssertNoMismatch();
        Assert.True(left.Count == 0, $"The conversation stopped before {left.FirstOrDefault()}");
    }

    protected internal override SimulatorReceiver Connect(SimulatorPort port)
    {
        this.port = port;
        return new Receiver(this);
    }

    private void Hear(byte[] frame)
    {
        byte[] sofar = [.. heard, .. frame];
        var expected = left.TakeWhile(step => step.FromHost).SelectMany(step => step.Bytes).ToArray();
        if (expected.AsSpan().StartsWith(sofar))
        {
            heard.AddRange(frame);
            while (left.TryPeek(out var step) && step.FromHost && heard.Count >= step.Bytes.Length)
                heard.RemoveRange(0, left.Dequeue().Bytes.Length);
            Speak();
        }
        else if (Beside(frame) is { } answer)
        {
            port?.Send(answer);
        }
        else
        {
            mismatch ??= $"Expected {left.FirstOrDefault()?.ToString() ?? "nothing more"}, but the host sent {Values.Hex(sofar)}";
        }
    }

    private sealed class Receiver(ScriptedDevice device) : SimulatorReceiver
    {
        protected internal override void Receive(ReadOnlySpan<byte> bytes) => device.Hear(bytes.ToArray());
    }
}
