using Multidrop.Drivers;
using Multidrop.Links;

namespace Multidrop.Devices;

/// <summary>Work for a device actor: a caller's operation, a poll, the opening handshake or a probe.</summary>
internal abstract class Job
{
    /// <summary>The second word of its span's name.</summary>
    public abstract string Name { get; }

    public abstract Priority Priority { get; }

    public virtual bool IsExclusive => true;

    /// <summary>What it reads, for its span.</summary>
    public virtual string? Subject => null;

    /// <summary>How it failed the last time that it ran, and when that was last traced.</summary>
    public (ErrorKind Kind, TimeSpan TracedAt)? LastFailure { get; set; }

    public abstract ValueTask RunAsync(DeviceProtocol protocol, Session session);
}

internal sealed class Opening : Job
{
    public override string Name => "open";

    public override Priority Priority => Priority.Poll;

    public override ValueTask RunAsync(DeviceProtocol protocol, Session session) => protocol.OpenAsync(session);
}

internal sealed class Probe : Job
{
    public override string Name => "probe";

    public override Priority Priority => Priority.Probe;

    public override ValueTask RunAsync(DeviceProtocol protocol, Session session) => protocol.ProbeAsync(session);
}
