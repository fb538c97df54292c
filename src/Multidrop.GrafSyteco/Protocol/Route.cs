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

    /// <summary>Where a printout must go to reach the host.</summary>
    public PanelPrintTarget PrintTarget => IsCan ? PanelPrintTarget.Can : PanelPrintTarget.Serial;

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
