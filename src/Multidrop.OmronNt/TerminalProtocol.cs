using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>What a terminal is to its callers, whichever host interface it has.</summary>
internal abstract class TerminalProtocol : DeviceProtocol
{
    private readonly Items items;

    protected TerminalProtocol(DeviceSetup setup, TerminalText text)
        : base(setup) => (Model, Text, Known, items) = (OmronNtSettings.ModelOf(setup), text, new(text), new(this));

    public Model Model { get; }

    public TerminalText Text { get; }

    public Recollection Known { get; }

    public override Point Locate(string address) => items.Locate(address);

    /// <summary>Throws <see cref="MultidropException.Invalid"/> for what this terminal would drop. It reads no state.</summary>
    public abstract void Check(Command command);

    /// <summary>Whether the command only changes words that we hold for the terminal.</summary>
    public virtual bool StaysInMemory(Command command) => false;

    /// <summary>How long the command takes when nothing goes wrong.</summary>
    public abstract TimeSpan TimeFor(Command command);

    public abstract (int Frames, int Bytes) CostOf(Item item);

    /// <summary>An int, or a string's text; null if it is not known.</summary>
    public abstract ValueTask<object?> ReadAsync(Session session, Item item, int number);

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
            Known.Note(command, isDone);
        }
    }

    protected abstract ValueTask SendAsync(Command command, Session session);

    protected void OnInput(Input input)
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
                Known[Item.Numeral, input.Number] = (int)input.Value;
                Raise("numeral-entered", ("entry", input.Number), ("value", (int)input.Value));
                break;
            case InputKind.Screen:
                Known[Item.Screen] = input.Number;
                Raise("screen-changed", ("screen", input.Number));
                break;
            default:
                Raise(input.Kind == InputKind.KeysDown ? "keys-changed" : "switches-changed", ("down", Input.NumbersIn(input.Value)));
                break;
        }
    }
}
