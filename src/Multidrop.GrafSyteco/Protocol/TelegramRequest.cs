using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>A telegram that the panel answers.</summary>
internal sealed class TelegramRequest(Route route, Telegram telegram, Effect effect = Effect.Read)
    : Request(route.Wrap(telegram), effect)
{
    private readonly (Code Code, int? Detail) expected = telegram.Code switch
    {
        Code.RequestInternVariables => (Code.ReportValue, telegram.Word(1)),
        Code.RequestStatus => (StatusPart)telegram[1] switch
        {
            StatusPart.Device => (Code.ReportStatus, null),
            StatusPart.AlarmOutput => (Code.ReportOutputState, null),
            _ => (Code.ReportKeyData, telegram[1]),
        },
        Code.RequestVersion => (Code.ReportVersion, null),
        Code.RequestClock => (Code.ReportClock, null),
        Code.RequestRuntime => (Code.ReportRuntime, null),
        Code.RequestCursorPosition => (Code.ReportCursorPosition, null),
        _ => (Code.Acknowledge, null),
    };

    public override int ReplyLength => route.FrameLength;

    public override long Shape => ((long)expected.Code << 16) + (expected.Detail ?? 0);

    // Only answers that never come unasked prove anything.
    public override IEnumerable<Request> Probes =>
        [new TelegramRequest(route, new(Code.RequestRuntime)),
            new TelegramRequest(route, Telegrams.Status(StatusPart.AlarmOutput))];

    public override bool IsAnsweredBy(ReadOnlySpan<byte> reply) => route.Unwrap(reply) is { } answer && answer.Code switch
    {
        Code.ReportError => expected.Code == Code.Acknowledge && PanelErrors.IsRefusal(answer[1]),
        Code.ReportValue => expected == (answer.Code, answer.Word(1)),
        Code.ReportKeyData => expected == (answer.Code, answer[1]),
        _ => expected.Code == answer.Code,
    };
}
