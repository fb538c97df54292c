using System.Globalization;
using System.Text;
using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>The things in a terminal that can be read. A string's value is text, and every other one's an int.</summary>
internal enum Item
{
    Screen,
    Battery,
    Running,
    Numeral,
    String,
    Lamp,
}

/// <summary>A terminal's addresses.</summary>
internal sealed class Items(TerminalProtocol device)
{
    private static readonly string[] Names = ["screen", "battery", "battery-low", "running", "backlight", "buzzer", "alarm"];
    private static readonly string[] Forms = [.. Names, "numeral:N", "string:N", "lamp:N"];

    private readonly ItemArea[] areas = [.. Enum.GetValues<Item>().Select(item => new ItemArea(device, item))];

    public static void Require(Model model, Item item, int number) => Values.Require(
        item == Item.Lamp ? "lamp" : "entry", number, 0,
        (item == Item.Numeral ? model.Numerals : item == Item.String ? model.Strings : Model.Lamps) - 1);

    public static MultidropException Unknown(Item item) => MultidropException.Invalid(item == Item.Battery
        ? "The terminal is not in RUN, so its battery state is not known."
        : $"This interface cannot ask for the {Name(item)}. It is known once it has been written or reported on this connection.");

    public Point Locate(string text)
    {
        var address = Address.Parse(text);
        var (name, number) = address.Location.Split(':') is [var table, var index]
            ? (table + ":N", Values.ToInteger(index, 0, int.MaxValue))
            : (address.Location, 0);
        if (!address.IsBare && Forms.Contains(name))
            throw MultidropException.Invalid($"'{text}' takes no type, order or count. Write '{address.Location}'.");

        return name switch
        {
            "screen" => At(Item.Screen, value => new ShowScreen(Whole(value))),
            "numeral:N" => At(Item.Numeral, value => new WriteNumeral(number, Whole(value))),
            "string:N" => At(Item.String, value => new WriteString(number, Text(value))),
            "lamp:N" => At(Item.Lamp, value => new WriteLamp(number, Choice<LampState>(value))),
            "battery" => At(Item.Battery, show: state => state == (int)BatteryState.Low ? "low" : "good"),
            "battery-low" => At(Item.Battery, show: state => state == (int)BatteryState.Low),
            "running" when device is WordProtocol => At(Item.Running, show: state => state != 0),
            "running" => throw MultidropException.Invalid("RS-232C and RS-422 have no RUN flag. The device is online while it runs."),
            "backlight" => Output(value => new SetBacklight(Values.ToBoolean(value))),
            "buzzer" => Output(value => new SetBuzzer(Choice<BuzzerMode>(value))),
            "alarm" => Output(value => new SetAlarm(Values.ToBoolean(value))),
            _ => throw MultidropException.Invalid($"'{text}' is not an address of the terminal. {Values.Suggest(name, Forms)}"),
        };

        ItemPoint At(Item item, Func<object, Command>? write = null, Func<int, object>? show = null)
        {
            Require(device.Model, item, number);
            return new(areas[(int)item], number, write, show, isReadable: true);
        }

        ItemPoint Output(Func<object, Command> write) => new(areas[0], 0, write, null, isReadable: false);
    }

    private static string Name(Item item) => item.ToString().ToLowerInvariant();

    private static int Whole(object value) => Values.ToInteger(value, -Model.LargestNumeral, Model.LargestNumeral);

    private static string Text(object value) =>
        value as string ?? throw MultidropException.Invalid("The address holds text, so the value must be a string.");

    /// <summary>One of three states, by its name or number. A switch chooses between the first two.</summary>
    private static T Choice<T>(object value)
        where T : struct, Enum
    {
        var word = Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim().ToLowerInvariant();
        string[] names = [.. Enum.GetNames<T>().Select(name => name.ToLowerInvariant())];
        var index = word switch
        {
            "0" or "false" => 0,
            "1" or "true" or "on" => 1,
            "2" => 2,
            _ => Array.IndexOf(names, word),
        };
        return index >= 0
            ? Enum.GetValues<T>()[index]
            : throw MultidropException.Invalid($"'{word}' is not {string.Join(", ", names)} or 0 to 2.");
    }

    /// <summary>Each item is read alone. Its cell is a byte that says whether it is known, and then its value as text.</summary>
    private sealed class ItemArea(TerminalProtocol device, Item item) : Area
    {
        public TerminalProtocol Device => device;

        public Item Item => item;

        public override int MaxRead => 1;

        public override int Width => item == Item.String ? 1 + (3 * device.Model.StringBytes) : 10;

        public override bool IsExclusive => Cost(1).Frames > 0;

        public override async ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, int start, int count)
        {
            var cell = new byte[Width];
            if (await device.ReadAsync(session, item, start) is { } value)
                Encoding.UTF8.GetBytes(FormattableString.Invariant($"={value}"), cell);
            return cell;
        }

        public override string Describe(int start, int count) =>
            item >= Item.Numeral ? FormattableString.Invariant($"{Name(item)}:{start}") : Name(item);

        public override (int Frames, int Bytes) Cost(int count) => device.CostOf(item);
    }

    private sealed class ItemPoint(ItemArea area, int number, Func<object, Command>? write, Func<int, object>? show, bool isReadable)
        : Point(area, number, 1)
    {
        public override bool IsNumeric => show is null && area.Item != Item.String;

        public override bool IsReadable => isReadable;

        public override Reading Decode(ReadOnlySpan<byte> bytes)
        {
            if (bytes[0] == 0)
                return Reading.Bad(Unknown(area.Item));
            var text = Encoding.UTF8.GetString(bytes[1..].TrimEnd((byte)0));
            if (area.Item == Item.String)
                return Reading.Good(text);
            var value = int.Parse(text, CultureInfo.InvariantCulture);
            return Reading.Good(show is null ? value : show(value));
        }

        public override Operation? Write(object value) => write?.Invoke(value).For(area.Device);
    }
}
