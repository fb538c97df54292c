using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

// The driver's addresses, seen from inside the panel.
public sealed partial class GrafSytecoSimulator
{
    private const long LongestRuntime = (1L << 40) - 1;

    private protected override Reading Peek(string address)
    {
        var point = addresses.Locate(address);
        return point.Decode(TelegramPoints.QuestionFor(point) is { } question
            ? AnswerTo(question)?.Padded().ToBytes()
            : node?.Entry(point.Start >> 8, point.Start & 0xFF));
    }

    private protected override void Poke(string address, object value)
    {
        var (write, name) = (addresses.Locate(address).Write(value), Address.Parse(address).Location);
        if (name == "page" && menus.Count > 0)
            CloseMenus(menus.Count);
        if (write is PanelCommand command)
            Apply(command.Build(Model));
        else if (write is OfferVariable { Value: { } offered } offer)
            this[offer.Handle] = offered;
        else if (name == "runtime")
            runtime = (Values.ToInteger(value, 0, LongestRuntime), Time.GetTimestamp());
        else
            base.Poke(address, value);
    }
}
