using System.CommandLine;
using Multidrop.Cli.Flags;
using Multidrop.Configuration;
using static System.FormattableString;

namespace Multidrop.Cli.Inspect;

internal static class SniffCommand
{
    private const string OnSlcan =
        "The adapter is told to close its channel, set the bitrate and open it. No frame is sent, but like every CAN node the " +
        "adapter acknowledges the frames that it hears, and at a wrong bitrate it disturbs the bus.";

    private static readonly Argument<string?> Recording = new("CAPTURE")
    {
        Description = "A file that --capture wrote, to read instead of a line.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<bool> Hex = CommonFlags.Switch("--hex", "Show every frame's bytes.");

    public static Command Create() => Work.Command(
        "sniff",
        "Listen to a line without sending, or read a capture.",
        [Recording, .. DeviceFlags.All.Except([DeviceFlags.Retries]), Hex, CommonFlags.For, .. CaptureFile.Options],
        RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        var transcript = new Transcript(call.Output, DeviceFlags.Stations(call.Parsed), call.Parsed.GetValue(Hex));
        if (call.Parsed.GetValue(Recording) is { } path)
            Replay(call, path, transcript);
        else
            await ListenAsync(call, transcript);
        return ExitStatus.Done;
    }

    private static async Task ListenAsync(Invocation call, Transcript transcript)
    {
        var target = Target.From(call.Parsed, manyStations: true);
        var (link, _) = target.In(target.CreateBuilder().Plan());
        Listener.Check(link.Setup);
        if (link.Setup.Endpoint.Kind == EndpointKind.Slcan)
            await call.Terminal.Error.WriteLineAsync(OnSlcan);

        await using var capture = CaptureFile.IsWanted(call) ? CaptureFile.Open(call) : null;
        var (captured, isOpen) = (CapturedLink.Of(link), false);
        var conversation = new Conversation(new(link), heard =>
        {
            transcript.Tell(null, heard);
            var kind = heard.Kind is HeardKind.Garbage or HeardKind.Damaged ? PacketKind.Noise
                : heard.FromDevice ? PacketKind.FromDevice
                : PacketKind.FromHost;
            if (heard.Kind != HeardKind.Unanswered)
                capture?.Add(new(captured, kind == PacketKind.FromHost ? heard.Start : heard.End, kind, heard.Bytes));
        });
        try
        {
            await Listener.ListenAsync(conversation, OnOpen, call.Stopping);
        }
        finally
        {
            if (isOpen)
                transcript.End();
        }

        void OnOpen()
        {
            var rate = link.Setup.Baud is { } baud ? Invariant($" at {baud} {link.Setup.Format}") : "";
            call.Terminal.Error.WriteLine($"Listening for {captured.Protocol} on {captured.Endpoint}{rate}. Times are UTC.");
            call.StartCountdown();
            isOpen = true;
        }
    }

    private static void Replay(Invocation call, string path, Transcript transcript)
    {
        var given = DeviceFlags.Settings(call.Parsed).ToDictionary(pair => pair.Key, pair => pair.Value.Value);
        if (given.ContainsKey("endpoint") || call.Parsed.GetValue(DeviceFlags.Plant) is not null || CaptureFile.IsWanted(call))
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
