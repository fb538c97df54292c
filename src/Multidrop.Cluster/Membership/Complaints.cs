namespace Multidrop.Cluster;

/// <summary>
/// Logs why peers are refused. A peer tries again several times a second, so each reason is told once a minute.
/// </summary>
internal sealed class Complaints(NodeContext node)
{
    private const int MostInAMinute = 10;

    private readonly HashSet<string> told = [];
    private TimeSpan forgetAt;

    public void Tell(string? reason)
    {
        if (reason is null)
            return;
        lock (told)
        {
            if (node.Clock.Now >= forgetAt)
            {
                told.Clear();
                forgetAt = node.Clock.Now + TimeSpan.FromMinutes(1);
            }

            if (told.Count < MostInAMinute && told.Add(reason))
                ClusterLog.Refused(node.Logger, reason);
        }
    }
}
