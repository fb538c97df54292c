using Multidrop.Drivers;

namespace Multidrop.OmronNt;

// The terminal's state by the addresses of its tags.
public sealed partial class OmronNtSimulator
{
    /// <summary>
    /// The value at an address such as <c>numeral:3</c>, <c>lamp:0</c> or <c>battery-low</c>, in its tag's type; the outputs as
    /// bools, and the buzzer as 0 to 2. Setting it makes no report. The <c>dm:N</c> words are the driver's, not the terminal's.
    /// </summary>
    public object this[string address]
    {
        get
        {
            var found = Locate(address);
            return found.Item == Item.String ? Text(found.Number) : found.Show(Get(() => NumberAt(found)));
        }

        set
        {
            var found = Locate(address);
            Change(() => Put(found, value));
        }
    }

    private ItemAddress Locate(string address) => ItemAddress.Parse(address, panel.Model, hasRunFlag: unit is not EscUnit);

    private int NumberAt(ItemAddress address) => address.Item switch
    {
        Item.Screen => panel.Screen,
        Item.Numeral => panel.Numerals[address.Number],
        Item.Lamp => (int)panel.Lamps[address.Number],
        Item.Buzzer => (int)panel.Outputs.Buzzer,
        Item.Backlight => panel.Outputs.Backlight ? 1 : 0,
        Item.Alarm => panel.Outputs.Alarm ? 1 : 0,
        Item.Running => panel.IsRunning ? 1 : 0,
        _ => panel.IsBatteryLow ? 1 : 0,
    };

    private void Put(ItemAddress address, object value)
    {
        if (ItemWrites.CommandFor(address, value) is { } command)
            Put(command);
        else if (address.Item == Item.Running)
            panel.IsRunning = Values.ToBoolean(value);
        else if (address.Item == Item.BatteryLow)
            panel.IsBatteryLow = Values.ToBoolean(value);
        else if (value is "good" or "low")
            panel.IsBatteryLow = value is "low";
        else
            throw MultidropException.Invalid("The battery is good or low.");
    }

    private void Put(Command command)
    {
        unit.Keep(command);
        switch (command)
        {
            case ShowScreen show:
                Values.Require("screen", show.Screen, 0, panel.Model.Screens);
                panel.Show(show.Screen);
                break;
            case WriteNumeral write:
                panel.Numerals[write.Entry] = write.Value;
                break;
            case WriteString write:
                var room = panel.Model.StringBytes;
                panel.Strings[write.Entry] = TerminalText.Pad(panel.Text.Encode(write.Text, room), room);
                break;
            case WriteLamp write:
                panel.Lamps[write.Lamp] = write.State;
                break;
            default:
                panel.Outputs = Recollection.Change(panel.Outputs, command);
                break;
        }
    }
}
