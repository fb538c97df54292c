using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>What a terminal is to its callers, whichever host interface it has.</summary>
internal abstract class TerminalProtocol : DeviceProtocol
{
    private readonly ItemArea[] areas;

    protected TerminalProtocol(DeviceSetup setup, TerminalText text)
        : base(setup)
    {
        (Model, Text, Known) = (OmronNtSettings.ModelOf(setup), text, new(text));
        areas = [.. Enum.GetValues<Item>().Select(item => new ItemArea(this, item))];
    }

    public Model Model { get; }

    public TerminalText Text { get; }

    public Recollection Known { get; }

    public override DataPoint Locate(string address)
    {
        var found = ItemAddress.Parse(address, Model, hasRunFlag: this is WordProtocol);
        return areas[(int)(found.Item == Item.BatteryLow ? Item.Battery : found.Item)].PointAt(found);
    }

    /// <summary>Throws <see cref="MultidropException.Invalid"/> for what this terminal would drop. It reads no state.</summary>
    public abstract void Check(Command command);

    /// <summary>Whether the command only changes words that we hold for the terminal.</summary>
    public virtual bool StaysInMemory(Command command) => false;

    /// <summary>How long the command takes when nothing goes wrong.</summary>
    public abstract TimeSpan TimeFor(Command command);

    public abstract (int Frames, int Bytes) CostOf(Item item);

    /// <summary>An int, or a string's text; null if it is not known.</summary>
    public abstract ValueTask<object?> ReadAsync(Session session, Item item, int number);

    public abstract ValueTask<TerminalStatus> ReadStatusAsync(Session session);

    public async ValueTask RunAsync(Command command, Session session)
    {
        var isDone = false;
        try
        {
            await SendAsync(command, session);
            isDone = true;
        }
        finally
        {
            Known.NoteEnded(command, isDone, Now);
        }
    }

    /// <summary>Calls <see cref="Recollection.NoteSending"/> before the first frame that takes effect.</summary>
    protected abstract ValueTask SendAsync(Command command, Session session);

    protected void OnInput(Input input, TimeSpan reportBegan)
    {
        switch (input.Kind)
        {
            case InputKind.Key:
                Raise("key-pressed", ("key", input.Number));
                break;
            case InputKind.Switch:
                Raise("switch-pressed", ("switch", input.Number));
                break;
            case InputKind.Numeral or InputKind.ShortNumeral:
                Known.NoteEntered(input.Number, (int)input.Value, reportBegan);
                Raise("numeral-entered", ("entry", input.Number), ("value", (int)input.Value));
                break;
            case InputKind.Screen:
                Known[Item.Screen] = input.Number;
                Raise("screen-changed", ("screen", input.Number));
                break;
            default:
                Raise(
                    input.Kind == InputKind.KeysDown ? "keys-changed" : "switches-changed", ("down", Input.NumbersIn(input.Value)));
                break;
        }
    }
}
