using Multidrop.Drivers;

namespace Multidrop.OmronNt;

[Operation("write-dm", Effect.RepeatableWrite, "Sets DM words as they are, without the command and strobe rules.")]
internal sealed record WriteDm(int Address, IReadOnlyList<ushort> Words) : Operation<HostLinkProtocol, Done>
{
    protected override bool WorksOffline => true;

    protected override void Check(HostLinkProtocol device) =>
        Values.Require("address", Address, 0, HostLinkPlc.Size - Words.Count);

    protected override ValueTask<Done> RunAsync(HostLinkProtocol device, Session session)
    {
        Words.ToArray().CopyTo(device.Words, Address);
        return default;
    }
}
