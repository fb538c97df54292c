using Multidrop.Drivers;

namespace Multidrop.OmronNt;

[Operation("write-dm", Effect.RepeatableWrite, "Sets DM words as they are, without the command and strobe rules.")]
internal sealed record WriteDm(int Address, IReadOnlyList<ushort> Words) : Operation<TerminalProtocol, Done>
{
    protected override bool WorksOffline => true;

    protected override void Check(TerminalProtocol device) =>
        Values.Require("address", Address, 0, MemoryOf(device).Length - Words.Count);

    protected override ValueTask<Done> RunAsync(TerminalProtocol device, Session session)
    {
        Words.ToArray().CopyTo(MemoryOf(device), Address);
        return default;
    }

    private static ushort[] MemoryOf(TerminalProtocol device) =>
        (device as HostLinkProtocol)?.Words
            ?? throw MultidropException.Invalid("Only on SYSMAC WAY are the DM words ours to write.");
}
