using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>Gives each frame on a bus to the panel that sends on its identifier. Other nodes' frames are no fault.</summary>
internal sealed class CanFraming : Framing
{
    private readonly Dictionary<int, (int Station, Route Route)> senders = [];

    public CanFraming(IEnumerable<(string Name, int Station, Route Route)> panels)
    {
        Dictionary<int, string> owners = [];
        foreach (var (name, station, route) in panels.Where(panel => panel.Route.FromPanel >= 0))
        {
            // Free CAN panels may listen to the same further identifiers, but the host's own must reach one panel only.
            foreach (var identifier in route.Senders.Concat(route.ToPanel.Take(1)).Distinct())
            {
                if (!owners.TryAdd(identifier, name))
                {
                    throw MultidropException.Invalid(FormattableString.Invariant(
                        $"'{name}' and '{owners[identifier]}' both use the CAN identifier 0x{identifier:X3}. Give each its own."));
                }
            }

            foreach (var identifier in route.Senders)
                senders[identifier] = (station, route);
        }
    }

    public override string Name => "GRAF-SYTECO telegrams on CAN";

    public override int MaxLength => CanFrame.HeaderLength + Telegram.Size;

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception)
    {
        if (CanFrame.FromBytes(input) is not { } frame)
            return Cut.Noise(input.Length);
        if (frame.IsRemote || frame.IsExtended || !senders.TryGetValue(frame.Identifier, out var sender))
            return Cut.Filler(input.Length);
        return frame.Identifier == sender.Route.FromPanel && frame.Data.Length != Telegram.Size
            ? Cut.Noise(input.Length)
            : Cut.Report(input.Length, sender.Station);
    }
}
