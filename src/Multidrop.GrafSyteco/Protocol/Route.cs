using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>How a panel's identifiers are chosen.</summary>
internal enum CanScheme
{
    Selecan,
    Free,
    Canopen,
}

/// <summary>How telegrams travel to and from one panel: in serial frames, or under its CAN identifiers.</summary>
/// <param name="Scheme">Null on a serial line.</param>
/// <param name="Node">The SELECAN device number or CANopen node.</param>
/// <param name="ToPanel">The identifiers that it listens to. The host sends on the first.</param>
/// <param name="FromPanel">The identifier that it sends on.</param>
/// <param name="IsMaster">Whether it is the CANopen master.</param>
internal sealed record Route(CanScheme? Scheme, int Node, IReadOnlyList<int> ToPanel, int FromPanel, bool IsMaster = false)
{
    public static readonly Route Serial = new(null, 0, [], 0);

    /// <summary>The rates of a panel's CAN port in bits a second, in the order of the code on the DIP switches.</summary>
    public static readonly IReadOnlyList<int> Bitrates = [10_000, 20_000, 50_000, 100_000, 125_000, 250_000, 500_000, 1_000_000];

    public bool IsCan => Scheme is not null;

    /// <summary>Whether it is a CANopen slave, with a state, a dictionary and guarding.</summary>
    public bool IsSlave => Scheme == CanScheme.Canopen && !IsMaster;

    public int FrameLength => IsCan ? CanFrame.HeaderLength + Telegram.Size : SerialFrame.MaxLength;

    /// <summary>Every identifier that the panel sends on.</summary>
    public IReadOnlyList<int> Senders => IsSlave
        ? [FromPanel, CanOpen.Emergency + Node, CanOpen.SdoReply + Node, CanOpen.Guarding + Node]
        : IsMaster ? [FromPanel, CanOpen.Nmt] : [FromPanel];

    public static Route Selecan(int node) => new(CanScheme.Selecan, node, [1031 + (8 * node)], 1794 + (8 * node));

    public static Route Canopen(int node, bool isMaster) =>
        new(CanScheme.Canopen, node, [CanOpen.ReceivePdo + node], CanOpen.TransmitPdo + node, isMaster);

    public byte[] Wrap(Telegram telegram, bool fromPanel = false) => IsCan
        ? new CanFrame(fromPanel ? FromPanel : ToPanel[0], telegram.Padded().ToBytes()).ToBytes()
        : SerialFrame.Wrap(telegram);

    /// <summary>The telegram in a frame that a framing has passed; null if it is another kind of CAN frame.</summary>
    public Telegram? Unwrap(ReadOnlySpan<byte> frame, bool fromPanel = true) => !IsCan ? SerialFrame.Unwrap(frame)
        : CanFrame.FromBytes(frame) is { IsRemote: false, IsExtended: false, Data.Length: Telegram.Size } can
            && (fromPanel ? can.Identifier == FromPanel : ToPanel.Contains(can.Identifier)) ? Telegram.From(can.Data.Span)
        : null;
}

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

    public override Cut Cut(ReadOnlySpan<byte> input, Reception reception)
    {
        if (CanFrame.FromBytes(input) is not { } frame)
            return Drivers.Cut.Noise(input.Length);
        if (frame.IsRemote || frame.IsExtended || !senders.TryGetValue(frame.Identifier, out var sender))
            return Drivers.Cut.Filler(input.Length);
        return frame.Identifier == sender.Route.FromPanel && frame.Data.Length != Telegram.Size
            ? Drivers.Cut.Noise(input.Length)
            : Drivers.Cut.Report(input.Length, sender.Station);
    }
}
