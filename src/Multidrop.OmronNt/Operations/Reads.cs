using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>Reads one of the things that a tag can name. A lamp's number unboxes as its enumeration.</summary>
internal abstract record ItemRead<TResult> : Operation<TerminalProtocol, TResult>
{
    protected abstract ItemAddress Target { get; }

    protected sealed override void Check(TerminalProtocol device) => device.Model.Checked(Target.Item, Target.Number);

    protected sealed override async ValueTask<TResult> RunAsync(TerminalProtocol device, Session session) =>
        (TResult)(await device.ReadAsync(session, Target.Item, Target.Number) ?? throw ItemArea.Unknown(Target));
}

[Operation("read-screen", Effect.Read, "The screen that is shown; 0 for none.")]
internal sealed record ReadScreen : ItemRead<int>
{
    protected override ItemAddress Target => new(Item.Screen);
}

[Operation("read-lamp", Effect.Read, "How a lamp or touch switch is shown.")]
internal sealed record ReadLamp(int Lamp) : ItemRead<LampState>
{
    protected override ItemAddress Target => new(Item.Lamp, Lamp);
}

[Operation("read-status", Effect.Read, "Whether the terminal is in RUN or BUSY, and whether its battery is low.")]
internal sealed record ReadStatus : Operation<TerminalProtocol, TerminalStatus>
{
    protected override ValueTask<TerminalStatus> RunAsync(TerminalProtocol device, Session session) =>
        device.ReadStatusAsync(session);
}

[Operation("read-numeral", Effect.Read, "A numeral entry: its words if it has any, else what was last written or entered.")]
internal sealed record ReadNumeral(int Entry) : ItemRead<int>
{
    protected override ItemAddress Target => new(Item.Numeral, Entry);
}

[Operation("read-string", Effect.Read, "A string entry: its words if it has any, else what was last written.")]
internal sealed record ReadString(int Entry) : ItemRead<string>
{
    protected override ItemAddress Target => new(Item.String, Entry);
}
