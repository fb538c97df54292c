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
        [Recording, .. DeviceFlags.All.Except([DeviceFlags.Retries]), Hex, CommonFlags.For, .. CaptureFlags.Options],
        RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        var transcript = new Transcript(call.Output, DeviceFlags.Stations(call.Parsed), call.Parsed.GetValue(Hex));
        if (call.Parsed.GetValue(Recording) is { } path)
            Replay.Run(call, path, transcript);
        else
            await ListenAsync(call, transcript);
        return ExitStatus.Done;
    }

    private static async Task ListenAsync(Invocation call, Transcript transcript)
    {
        var target = Target.From(call.Parsed, StationUse.Filter);
        var (link, _) = target.In(target.CreateBuilder().Plan());
        Listener.Check(link.Setup);
        if (link.Setup.Endpoint.Kind == EndpointKind.Slcan)
            await call.Terminal.Error.WriteLineAsync(OnSlcan);

        await using var capture = CaptureFlags.IsWanted(call) ? CaptureFlags.Open(call) : null;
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
}
