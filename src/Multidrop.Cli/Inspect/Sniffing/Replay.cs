using Multidrop.Cli.Flags;
using Multidrop.Configuration;
using static System.FormattableString;

namespace Multidrop.Cli.Inspect;

/// <summary>Tells a capture as if its lines were being heard.</summary>
internal static class Replay
{
    public static void Run(Invocation call, string path, Transcript transcript)
    {
        var given = DeviceFlags.Settings(call.Parsed).ToDictionary(pair => pair.Key, pair => pair.Value.Value);
        if (given.ContainsKey("endpoint") || call.Parsed.GetValue(DeviceFlags.Plant) is not null || CaptureFlags.IsWanted(call))
            throw MultidropException.Invalid("A capture names its own links. Leave out --endpoint, --plant and --capture.");
        given.Remove(DeviceSettings.Station.Name);
        given.Remove("driver", out var driver);
        var lines = new Dictionary<CapturedLink, Conversation>(ReferenceEqualityComparer.Instance);
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            var reader = new PcapngReader(file, path);
            var last = DateTimeOffset.UnixEpoch;
            foreach (var packet in reader.Packets().TakeWhile(_ => !call.Stopping.IsCancellationRequested))
            {
                var link = packet.Link;
                if (!lines.TryGetValue(link, out var conversation))
                {
                    var line = Explainer.For(link.ToOptions(driver, given));
                    lines[link] = conversation = new(line, heard => transcript.Tell(link.Name, heard));
                }

                if (packet.Dropped > 0)
                    call.Terminal.Error.WriteLine(Invariant($"multidrop: {packet.Dropped} packets are missing here."));
                Play(packet, conversation);
                last = packet.Time;
            }

            foreach (var conversation in lines.Values)
                conversation.Expire(last);
            if (reader.IsCutShort)
                call.Terminal.Error.WriteLine($"multidrop: {path} ends in the middle of a packet, which is left out.");
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException
            || (cause is ArgumentException && path.Length == 0))
        {
            throw MultidropException.Invalid(
                $"The capture '{path}' cannot be read. {cause.Message} To listen to a port, give --endpoint.");
        }

        transcript.End();
    }

    private static void Play(Packet packet, Conversation conversation)
    {
        // Bytes take no time on a pseudo-terminal, whatever its baud rate says.
        var link = conversation.Line.Link.Setup;
        var wire = link.Endpoint.Target.StartsWith("/dev/pts/", StringComparison.Ordinal)
            ? default
            : link.WireTime(packet.Bytes.Length);
        if (packet.Kind == PacketKind.FromHost)
            conversation.OnFrame(packet.Time, packet.Time + wire, packet.Bytes, fromDevice: false);
        else if (packet.Kind == PacketKind.FromDevice)
            conversation.OnFrame(packet.Time - wire, packet.Time, packet.Bytes, fromDevice: true);
        else
            conversation.OnNoise(packet.Time - wire, packet.Time, packet.Bytes);
    }
}
