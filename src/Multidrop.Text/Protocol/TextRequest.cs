using Multidrop.Drivers;

namespace Multidrop.Text;

internal sealed class TextRequest(Vocabulary device, Pattern expected, byte[] frame, Effect effect) : Request(frame, effect)
{
    private const int MostQuoted = 80;

    public override int ReplyLength => expected.UsualLength + device.FromDevice.Overhead;

    // Two patterns may overlap in ways that their authors never saw, so any reply counts as able to pass for any other.
    public override long Shape => 0;

    public override bool IsAnsweredBy(ReadOnlySpan<byte> reply) => device.FromDevice.Unwrap(reply) is { } line
        && (device.Match(expected, line) ?? device.Match(device.Error, line)) is not null;

    public override string? Diagnose(ReadOnlySpan<byte> sent, ReadOnlySpan<byte> received)
    {
        if (received.IsEmpty || received.StartsWith(sent))
            return null;
        if (device.FromDevice.FrameLength(received) is not { } length)
            return $"Bytes came, but no {device.FromDevice}. Check the terminator, and the baud rate and format.";
        return device.FromDevice.Unwrap(received[..length]) is { } line && !IsAnsweredBy(received[..length])
            ? $"The line \"{Values.Printable(line[..Math.Min(line.Length, MostQuoted)])}\" does not fit the pattern " +
              $"\"{Values.Printable(expected.Text)}\". If it is the device's refusal, give its pattern as error."
            : null;
    }
}
