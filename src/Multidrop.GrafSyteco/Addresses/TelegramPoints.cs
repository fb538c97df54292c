using System.Buffers.Binary;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.GrafSyteco;

/// <summary>The addresses of a panel that speaks telegrams. Each is one field of one answer.</summary>
internal sealed class TelegramPoints(TelegramProtocol device)
{
    private static readonly string[] Names = ["page", "message", "state", "alarm-output", "runtime", "clock"];

    private readonly AnswerArea variables = new(device, handle => Telegram.WithNumber(Code.RequestInternVariables, handle));
    private readonly AnswerArea statuses = new(device, part => Telegrams.Status((StatusPart)part));
    private readonly AnswerArea plain = new(device, code => new((Code)code));
    private readonly OfferedArea offered = new(device);
    private readonly ObjectArea objects = new(device);

    public DataPoint Locate(string text)
    {
        var address = Address.Parse(text);
        var parts = address.Location.Split(':');
        return parts switch
        {
            ["var" or "ext", var handle] =>
                Variable(address, Values.ToInteger(handle, 0, Telegrams.HighestHandle), parts[0] == "ext"),
            ["sdo", var index, var subIndex] =>
                Entry(address, Values.ToInteger(index, 0, 0xFFFF), Values.ToInteger(subIndex, 0, 0xFF)),
            _ when Fixed(parts) is { } point => address.IsBare
                ? point
                : throw MultidropException.Invalid(
                    $"'{address.Location}' has a type of its own, and takes no type, order or count."),
            _ => throw MultidropException.Invalid(
                $"'{text}' is not an address of a panel. Give var:HANDLE, ext:HANDLE, led:N, key:N, sdo:INDEX:SUB or a name. " +
                Values.Suggest(address.Location, Names)),
        };
    }

    /// <summary>The question whose answer holds a point; null for an entry of the CANopen dictionary.</summary>
    public static Telegram? QuestionFor(DataPoint point) => point.Area switch
    {
        AnswerArea answers => answers.Question(point.Start),
        OfferedArea => Telegram.WithNumber(Code.RequestInternVariables, point.Start),
        _ => null,
    };

    private static ValueLayout LayoutOf(Address address, DataType usual) =>
        address is { Count: null, Order: null }
            && address.Layout(usual, ByteOrder.Dcba) is { Type: not DataType.Text, ElementBytes: <= 4 } layout
            ? layout
            : throw MultidropException.Invalid(
                $"'{address.Location}' is one value of 32 bits. It takes no wider type, no order and no count.");

    private static Reading Decode(ValueLayout layout, ReadOnlySpan<byte> value) =>
        layout.Type == DataType.Bool ? Reading.Good(value.ContainsAnyExcept((byte)0)) : layout.Decode(value);

    private static int Encode(ValueLayout layout, object value) => layout.Encode(value) switch
    {
        [var flag] => flag,
        [_, _] word => layout.Type == DataType.I16
            ? BinaryPrimitives.ReadInt16LittleEndian(word)
            : BinaryPrimitives.ReadUInt16LittleEndian(word),
        var bytes => BinaryPrimitives.ReadInt32LittleEndian(bytes),
    };

    private FieldPoint? Fixed(string[] parts) => parts switch
    {
        ["page"] => Status(status => status.Page),
        ["message"] => Status(status => status.Message),
        ["state"] => Status(status => (int)status.State),
        ["alarm-output"] => new(statuses, (int)StatusPart.AlarmOutput, false, bytes => Reading.Good(bytes[1] != 0))
        {
            Writer = value => new WriteAlarmOutput(Values.ToBoolean(value)),
        },
        ["runtime"] => new(plain, (int)Code.RequestRuntime, true, bytes => Reading.Good(Telegram.From(bytes).Number(1, 5))),
        ["clock"] => new(plain, (int)Code.RequestClock, false, bytes =>
            PanelClock.From(Telegram.From(bytes)) is { } clock ? Reading.Good(clock.Text) : Reading.Bad(PanelClock.Unreadable())),
        ["key", var key] => Bit(StatusPart.LowKeys, PanelKeys.PositionOf(PanelKeys.Parse(device.Model, key)), null),
        ["led", var number] when Values.ToInteger(number, 1, Telegrams.Leds) is var led =>
            Bit(StatusPart.LowLeds, led, value => new WriteLed(led, Values.ToBoolean(value))),
        _ => null,
    };

    private FieldPoint Status(Func<PanelStatus, int> field) =>
        new(statuses, (int)StatusPart.Device, true, bytes => Reading.Good((ushort)field(PanelStatus.From(Telegram.From(bytes)))));

    private FieldPoint Bit(StatusPart first, int position, Func<object, Operation>? writer) =>
        new(statuses, (int)first + ((position - 1) / 32), false,
            bytes => Reading.Good(((Telegram.From(bytes).Value >> ((position - 1) % 32)) & 1) != 0))
        {
            Writer = writer,
        };

    private FieldPoint Variable(Address address, int handle, bool isOffered)
    {
        var layout = LayoutOf(address, DataType.I32);
        return new(isOffered ? offered : variables, handle, layout.IsNumeric, bytes => Decode(layout, bytes[4..]))
        {
            Writer = value =>
                isOffered ? new OfferVariable(handle, Encode(layout, value)) : new WriteVariable(handle, Encode(layout, value)),
        };
    }

    private FieldPoint Entry(Address address, int index, int subIndex)
    {
        CanOpenOperation.Slave(device);
        var layout = address is { Type: DataType.Text, TextLength: <= 4, Count: null, Order: null }
            ? address.Layout(DataType.Text, ByteOrder.Abcd)
            : LayoutOf(address, DataType.U32);
        return new(objects, (index << 8) | subIndex, layout.IsNumeric, bytes => Decode(layout, bytes));
    }

    /// <summary>Each address is one question, and holds the eight bytes of its answer.</summary>
    private sealed class AnswerArea(TelegramProtocol device, Func<int, Telegram> question) : Area
    {
        public override int MaxRead => 1;

        public override int Width => Telegram.Size;

        public Telegram Question(int start) => question(start);

        public override async ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, int start, int count) =>
            (await device.AskAsync(session, question(start))).Padded().ToBytes();

        public override string Describe(int start, int count) =>
            question(start) is { Code: not Code.RequestInternVariables } telegram
            ? TelegramLayout.Explain(telegram, 0).Summary
            : Invariant($"var:{start}");

        public override (int Frames, int Bytes) Cost(int count) => device.CostOf(question(0));
    }

    private sealed class OfferedArea(TelegramProtocol device) : Area
    {
        public override int MaxRead => 1;

        public override int Width => Telegram.Size;

        public override bool IsExclusive => false;

        public override ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, int start, int count) =>
            device.Offered(start) is { } value
            ? new(Telegram.WithValue(Code.SetValue, start, value).ToBytes())
            : throw new MultidropException(ErrorKind.Refused, Invariant($"The host has no good value for the variable {start}."));

        public override string Describe(int start, int count) => Invariant($"ext:{start}");

        public override (int Frames, int Bytes) Cost(int count) => default;
    }

    private sealed class ObjectArea(TelegramProtocol device) : Area
    {
        public override int MaxRead => 1;

        public override int Width => 4;

        public override async ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, int start, int count) =>
            (await CanOpenOperation.Slave(device).TransferAsync(session, new(Sdo.Read, start >> 8, start & 0xFF))).PaddedData;

        public override string Describe(int start, int count) => Invariant($"sdo:0x{start >> 8:X4}:{start & 0xFF}");

        public override (int Frames, int Bytes) Cost(int count) => (2, 2 * device.Route.FrameLength);
    }
}
