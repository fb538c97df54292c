using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>Reads one of the things that a tag can name. A lamp's or battery's number unboxes as its enumeration.</summary>
internal abstract record ItemRead<TResult> : Operation<TerminalProtocol, TResult>
{
    protected abstract (Item Item, int Number) Target { get; }

    protected sealed override void Check(TerminalProtocol device) => Items.Require(device.Model, Target.Item, Target.Number);

    protected sealed override async ValueTask<TResult> RunAsync(TerminalProtocol device, Session session) =>
        (TResult)(await device.ReadAsync(session, Target.Item, Target.Number) ?? throw Items.Unknown(Target.Item));
}

[Operation("read-screen", Effect.Read, "The screen that is shown; 0 for none.")]
internal sealed record ReadScreen : ItemRead<int>
{
    protected override (Item Item, int Number) Target => (Item.Screen, 0);
}

[Operation("read-lamp", Effect.Read, "How a lamp or touch switch is shown.")]
internal sealed record ReadLamp(int Lamp) : ItemRead<LampState>
{
    protected override (Item Item, int Number) Target => (Item.Lamp, Lamp);
}

[Operation("read-battery", Effect.Read, "Whether the battery is good or low.")]
internal sealed record ReadBattery : ItemRead<BatteryState>
{
    protected override (Item Item, int Number) Target => (Item.Battery, 0);
}

[Operation("read-numeral", Effect.Read, "A numeral entry: its words if it has any, else what was last written or entered.")]
internal sealed record ReadNumeral(int Entry) : ItemRead<int>
{
    protected override (Item Item, int Number) Target => (Item.Numeral, Entry);
}

[Operation("read-string", Effect.Read, "A string entry: its words if it has any, else what was last written.")]
internal sealed record ReadString(int Entry) : ItemRead<string>
{
    protected override (Item Item, int Number) Target => (Item.String, Entry);
}
