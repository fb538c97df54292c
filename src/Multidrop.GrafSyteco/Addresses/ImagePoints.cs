using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.GrafSyteco;

/// <summary>The addresses of a memory image.</summary>
internal sealed class ImagePoints(ImageProtocol device)
{
    private const int FirstMirrored = 1000;

    private static readonly string[] Kinds = ["var", "set", "lower", "upper", "step"];
    private static readonly string[] StatusWords = ["page", "message", "state", "active-pages", "active-messages"];

    // A block that the panel has not written, or a bound variable that is bad, must not spoil its neighbours.
    private readonly ImageArea variables = new(device);
    private readonly ImageArea status = new(device);
    private readonly ImageArea keys = new(device);
    private readonly ImageArea leds = new(device);

    private ImageLayout Layout => device.Layout;

    public DataPoint Locate(string text)
    {
        var address = Address.Parse(text);
        var parts = address.Location.Split(':');
        if (parts is [var prefix, var handle] && Array.IndexOf(Kinds, prefix) is var kind and >= 0)
            return Variable(address, (VariableKind)kind, Values.ToInteger(handle, 0, Telegrams.HighestHandle));
        var point = Fixed(parts) ?? throw MultidropException.Invalid(
            $"'{text}' is not an address of the image. Give var:, set:, lower:, upper: or step: with a handle, " +
            "led:N, key:N, or a name. " + Values.Suggest(address.Location, StatusWords));
        return address.IsBare
            ? point
            : throw MultidropException.Invalid($"'{address.Location}' has a type of its own, and takes no type, order or count.");
    }

    private static FieldPoint Flag(ImageArea area, Extent block, int position, string setting, Func<object, Operation>? writer) =>
        position <= 8 * block.Length
            ? new(area, block.Start + ((position - 1) / 8), false,
                bytes => Reading.Good(((bytes[0] >> ((position - 1) % 8)) & 1) != 0))
            {
                Writer = writer,
            }
            : throw MultidropException.Invalid($"That one has no flag. Raise {setting}, here and in the panel's project.");

    private static Reading Clock(ReadOnlySpan<byte> bytes) =>
        PanelClock.FromImage(bytes) is { } clock ? Reading.Good(clock.Text) : Reading.Bad(PanelClock.Unreadable());

    private FieldPoint? Fixed(string[] parts) => parts switch
    {
        [var name] when Array.IndexOf(StatusWords, name) is var word and >= 0 =>
            new(status, Layout.StatusWord(word).Start, true, bytes => Reading.Good((ushort)Layout.Word(bytes, 0)), 2),
        ["key", var key] when device.HasS5Keypad => S5Key(key),
        ["key", var key] => Flag(keys, Layout.Keys, PanelKeys.PositionOf(PanelKeys.Parse(device.Model, key)), "key-bytes", null),
        ["led", var number] when Values.ToInteger(number, 1, Telegrams.Leds) is var led =>
            Flag(leds, Layout.Leds, led, "led-bytes", value => new WriteLed(led, Values.ToBoolean(value))),
        ["clock"] when Layout.IsDigsy => new(status, Layout.Clock.Start, false, Clock, Layout.Clock.Length),
        ["internal", var handle] when Layout.IsDigsy => new(
            keys, Layout.Keys.End + (4 * (Values.ToInteger(handle, FirstMirrored, FirstMirrored + 1) - FirstMirrored)), true,
            bytes => Reading.Good(Layout.Value(bytes)), 4),
        _ => null,
    };

    /// <summary>A key of the model that the S5 gets no flag for is a bad value, so that it does not stop a whole plant.</summary>
    private FieldPoint S5Key(string key) => S5Keypad.Find(device.Model, key) is { } flag && flag <= 8 * Layout.Keys.Length
        ? Flag(keys, Layout.Keys, flag, "key-bytes", null)
        : new(keys, Layout.Keys.Start, false, _ => Reading.Bad(S5Keypad.Lacks(key)));

    private FieldPoint Variable(Address address, VariableKind kind, int handle)
    {
        var layout = address.Layout(DataType.I16, Layout.Order);
        if (layout.Type == DataType.Bool)
            throw MultidropException.Invalid("A variable takes a whole word, so it cannot be a bool. Read it as u16.");
        var extent = Layout.Variable(kind, handle, layout.Bytes);
        var isBound = device.Bound.Exists(bound => bound.Extent.Overlaps(extent));
        return new(isBound ? new ImageArea(device) : variables, extent.Start, layout.IsNumeric, layout.Decode, extent.Length)
        {
            Writer = value => new WriteImage(extent.Start, layout.Encode(value), device.IsOurs),
        };
    }

    private sealed class ImageArea(ImageProtocol device) : Area
    {
        public override int MaxRead => ImageLayout.Size;

        public override int MaxGap => device.IsOurs ? 0 : device.Setup.MaxGap * 2 ?? 16;

        public override int Width => 1;

        public override bool IsExclusive => false;

        public override async ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, int start, int count) =>
            await device.ReadAsync(session, new(start, count));

        public override string Describe(int start, int count) => Invariant($"{count} byte(s) at 0x{start:X4}");

        public override (int Frames, int Bytes) Cost(int count) => device.IsOurs ? default : (2, count);
    }
}
