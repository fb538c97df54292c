using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>A panel that shows pages, messages and variables, however the commands reach it.</summary>
internal abstract class PanelProtocol : DeviceProtocol
{
    private readonly HashSet<int> missing = [];

    protected PanelProtocol(DeviceSetup setup, DataType usualType)
        : base(setup) => (Model, Bindings) = (setup.Get(PanelSettings.Model), Binding.Read(setup, usualType, setup.Refuse));

    public PanelModel Model { get; }

    public IReadOnlyDictionary<int, Binding> Bindings { get; }

    public override IEnumerable<string> BoundTags => Bindings.Values.Select(binding => binding.Tag).Distinct();

    /// <summary>Refuses a command that cannot reach this panel. It runs on the caller's thread.</summary>
    public virtual void Check(Telegram command)
    {
        if (command.Code == Code.SetValue)
            RequireUnbound(command.Word(1));
    }

    /// <summary>Whether a command only changes our memory, where the panel will find it.</summary>
    public virtual bool StaysInMemory(Telegram command) => false;

    /// <summary>Whether a command calls by a flag, which page 0 has, rather than by a number from 1.</summary>
    public virtual bool HasFlagFor(Telegram command) => false;

    public virtual string? NameOfKey(int key) => PanelKeys.NameOf(Model, key);

    public abstract ValueTask SendAsync(Session session, Telegram command, Effect effect);

    public abstract ValueTask<PanelStatus> ReadStatusAsync(Session session);

    /// <summary>The bitmap of the keys that are held, the first in bit 0.</summary>
    public abstract ValueTask<ulong> ReadKeysAsync(Session session);

    /// <summary>The bitmap of the LEDs that are on, the first in bit 0.</summary>
    public abstract ValueTask<ulong> ReadLedsAsync(Session session);

    public void RequireUnbound(int handle)
    {
        if (Bindings.TryGetValue(handle, out var binding))
        {
            throw MultidropException.Invalid(FormattableString.Invariant(
                $"The variable {handle} follows {binding.Tag}. Write that tag's address, or take the handle out of variables."));
        }
    }

    protected int? ValueOf(Binding binding) =>
        Found(binding.Handle, binding.ValueOf(Latest(binding.Tag), out var problem), problem);

    /// <summary>
    /// Passes a value on. The panel asks again and again, so a missing one is told once, until there has been one again.
    /// </summary>
    protected int? Found(int handle, int? value, string problem)
    {
        if (value is not null)
            missing.Remove(handle);
        else if (missing.Add(handle))
            Raise("value-missing", ("handle", handle), ("reason", problem));
        return value;
    }

    protected void RaiseKey(int key, bool isPressed) =>
        Raise(isPressed ? "key-pressed" : "key-released", ("key", key), ("name", NameOfKey(key)));

    protected void RaiseStatus(PanelStatus status) =>
        Raise("status", ("page", status.Page), ("message", status.Message), ("state", Values.Format(status.State)));
}
