using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>Finds the host's telegrams in a stream, and drops a frame that stalls.</summary>
internal sealed class SerialReceiver(TimeProvider time, Action<Telegram> take)
{
    private byte[] unread = [];
    private long lastByteAt;

    public void Receive(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> input = time.GetElapsedTime(lastByteAt) > SerialFrame.LongestPause ? bytes : [.. unread, .. bytes];
        lastByteAt = time.GetTimestamp();
        while (!input.IsEmpty && SerialFrame.Find(input) is { Kind: not CutKind.Incomplete } cut)
        {
            if (cut.Kind == CutKind.Report)
                take(SerialFrame.Unwrap(input[..cut.Length]));
            input = input[cut.Length..];
        }

        unread = input.ToArray();
    }
}
