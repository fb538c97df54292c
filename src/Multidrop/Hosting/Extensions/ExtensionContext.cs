using Microsoft.Extensions.Logging;

namespace Multidrop;

/// <summary>What one run of an extension works with.</summary>
public sealed class ExtensionContext
{
    private readonly Action<ExtensionContext, string?> report;
    private volatile ExtensionTable? table;
    private volatile PlantHistory? history;

    internal ExtensionContext(
        Plant plant, ExtensionSetup setup, ILoggerFactory loggers, Action<ExtensionContext, string?> report) =>
        (Plant, Setup, Loggers, this.report) = (plant, setup, loggers, report);

    /// <summary>The plant.</summary>
    public Plant Plant { get; }

    /// <summary>Its settings, which do not change during a run.</summary>
    public ExtensionSetup Setup { get; }

    /// <summary>Where the plant logs.</summary>
    public ILoggerFactory Loggers { get; }

    internal ExtensionTable? Table => table;

    internal PlantHistory? History => history;

    /// <summary>
    /// Someone who asks through this extension. Without <c>writes = on</c> that one can only view, and is never more than an
    /// <see cref="CommandRole.Engineer"/>.
    /// </summary>
    /// <param name="name">A user, a token's name or a peer's address. Never a secret.</param>
    /// <param name="role">What the extension's own rules would allow.</param>
    public CommandCaller Caller(string name, CommandRole role)
    {
        var most = Setup.Get(PlantExtension.Writes) ? CommandRole.Engineer : CommandRole.View;
        return new(name, Setup.Extension.Name, role < most ? role : most);
    }

    /// <summary>Says that it runs, but cannot do all of its work. That degrades the plant's health, and is logged once.</summary>
    public void ReportDegraded(string reason) => report(this, reason);

    /// <summary>Says that all is well again.</summary>
    public void ReportHealthy() => report(this, null);

    /// <summary>Shows a table with its status, as on the live page, until it reports another or this run ends.</summary>
    public void ReportTable(ExtensionTable table) => this.table = table;

    /// <summary>Makes this the <see cref="Plant.History"/> until this run ends. Call it before the first <c>await</c>.</summary>
    public void Provide(PlantHistory history) => this.history = history;

    /// <summary>
    /// Does work that only one node of a cluster may do at a time. It waits until this node has the turn, runs the work, and
    /// ends when that does. Without a cluster the work runs at once.
    /// </summary>
    /// <param name="work">Its token is cancelled when the turn is lost. Call again to wait for the next.</param>
    /// <param name="cancellationToken">Ends the wait, and cancels the work.</param>
    public Task RunOnOneNodeAsync(Func<CancellationToken, Task> work, CancellationToken cancellationToken) =>
        Plant.Runtime.Node?.RunOnOneNodeAsync(Setup.Extension.Name, work, cancellationToken) ?? work(cancellationToken);
}
