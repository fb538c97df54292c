using Multidrop.Simulation;

namespace Multidrop.Deutschmann;

/// <summary>Cuts a host's bytes into requests by their length, as the RS-232 port and the Ethernet gateway do.</summary>
internal sealed class StreamReceiver(DeutschmannSimulator simulator, RecordFormat format, SimulatorPort port, TimeProvider time)
    : SimulatorReceiver
{
    /// <summary>After this silence an unfinished request is dropped.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(500);

    private readonly List<byte> frame = [];
    private long lastHeard;

    protected override void Receive(ReadOnlySpan<byte> bytes)
    {
        if (time.GetElapsedTime(lastHeard) > Patience)
            frame.Clear();
        lastHeard = time.GetTimestamp();
        foreach (var next in bytes)
        {
            if (frame.Count > 0 || next == RecordFormat.Start)
                frame.Add(next);
            else if (next == SerialRecord.Acknowledge && format is SerialRecord)
                simulator.Controller.Fault = 0;

            if (frame is [_, var length, ..]
                && frame.Count >= (format is SerialRecord ? SerialRecord.FrameLength(length) : length + 2))
            {
                Answer();
            }
        }
    }

    private void Answer()
    {
        var reply = format.ParseRequest([.. frame]) is { } request
            ? simulator.Execute(request)
            : new Telegram(frame.ElementAtOrDefault(2), (Code)frame.ElementAtOrDefault(3), []).Fail(Errors.Garbled);
        frame.Clear();

        // In the serial frame each side gives its own ID: 0 on RS-232, and from 80 on for a controller on DICNET.
        port.Send(format.Reply(format is SerialRecord && reply.Id != 0 ? reply with { Id = 80 } : reply), simulator.ReplyDelay);
    }
}
