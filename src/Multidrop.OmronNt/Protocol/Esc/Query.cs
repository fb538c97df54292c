using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>
/// One of the three questions that a terminal answers. With a station, the frame begins by selecting it, so that a retry selects
/// it again, and so that no cancellation can come between a poll's start and the answer that ends the terminal's stored input.
/// </summary>
internal sealed class Query(Model model, EscMessage question, int? station)
    : Request(FrameOf(model, question, station), Effect.Read)
{
    public static readonly EscMessage Screen = new(Esc.AskScreen);
    public static readonly EscMessage Battery = new(Esc.AskBattery);

    // Room for two reports in front of the answer.
    public override int ReplyLength => 7 + (2 * 14);

    public override long Shape => ((int)question.Code << 8) | (question.Code == Esc.AskLamp ? question[0] : 0);

    // The screen's answer proves nothing, since it also comes unasked.
    public override IEnumerable<Request> Probes =>
        new[] { Battery, Lamp(0), Lamp(1), Lamp(2) }.Select(ask => new Query(model, ask, station));

    public static EscMessage Lamp(int number) => new(Esc.AskLamp, number);

    public override bool IsAnsweredBy(ReadOnlySpan<byte> reply) => ValueIn(reply) is not null;

    /// <summary>The screen, lamp state or battery state; null if the frame answers something else.</summary>
    public int? ValueIn(ReadOnlySpan<byte> reply) => EscCodec.Terminal(model).Parse(reply).Good switch
    {
        { Code: Esc.Screen } answer when question.Code == Esc.AskScreen => answer[0],
        { Code: Esc.Battery } answer when question.Code == Esc.AskBattery => answer[0],
        { Code: Esc.Lamp } answer when question.Code == Esc.AskLamp && answer[1] == question[0] => answer[0],
        _ => null,
    };

    private static byte[] FrameOf(Model model, EscMessage question, int? station)
    {
        var codec = EscCodec.Host(model);
        return [.. station is { } unit ? codec.Encode(new(Esc.Select, unit)) : [], .. codec.Encode(question)];
    }
}
