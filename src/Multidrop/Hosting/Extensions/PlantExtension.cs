using Multidrop.Drivers;

namespace Multidrop;

/// <summary>
/// Something that lives beside a plant, and lets its data out or commands in. It runs while the plant has a section of its name
/// under <c>multidrop</c>. It is restarted with backoff when it fails, and when a reload changes its settings. Add it with
/// <c>AddExtension</c>, and keep what belongs to one run inside <see cref="RunAsync"/>.
/// </summary>
public abstract class PlantExtension
{
    /// <summary>
    /// The setting <c>writes</c>. An extension that takes commands lists it. While it is off, every caller that comes from
    /// <see cref="ExtensionContext.Caller"/> can only view.
    /// </summary>
    public static Setting<bool> Writes { get; } = Setting.Switch("writes", false, "On lets commands in, as far as tags allow.");

    /// <summary>The name of its section, in lower case with hyphens.</summary>
    public abstract string Name { get; }

    /// <summary>What it does, in a few words.</summary>
    public abstract string Summary { get; }

    /// <summary>The settings of its section. Any other word there is a mistake.</summary>
    /// <remarks>A value is never shown if its key ends in the word <c>secret</c>, <c>password</c> or <c>token</c>.</remarks>
    public virtual IReadOnlyList<Setting> Settings => [];

    /// <summary>What it makes of a checked plant, as <c>check</c> prints it; null if it is off there, or has no table.</summary>
    public ExtensionTable? TableOf(PlantCatalogue catalogue) => catalogue.Plan.Sections.TryGetValue(Name, out var section)
        ? MakeTable(new(this, section, new(catalogue)))
        : null;

    /// <summary>
    /// Reports to <see cref="ExtensionSetup.Refuse"/> what it cannot work with. It runs whenever the plant is checked, and must
    /// open nothing.
    /// </summary>
    protected internal virtual void Check(ExtensionSetup setup)
    {
    }

    /// <summary>What its checked settings come to, such as a map of addresses. It must open nothing.</summary>
    protected virtual ExtensionTable? MakeTable(ExtensionSetup setup) => null;

    /// <summary>
    /// Does its work until it is cancelled. What it does before its first <c>await</c> precedes the plant's first poll, and it is
    /// cancelled after the plant's last, with five seconds to finish. Ending in any way before that is a failure.
    /// </summary>
    protected internal abstract Task RunAsync(ExtensionContext context, CancellationToken cancellationToken);
}

/// <summary>An extension's health.</summary>
public enum ExtensionState
{
    /// <summary>It does not run: the plant has not started, or has stopped.</summary>
    Stopped,

    /// <summary>It runs, and has reported no trouble.</summary>
    Healthy,

    /// <summary>It runs, but cannot do all of its work.</summary>
    Degraded,

    /// <summary>It has failed, and waits for its restart.</summary>
    Failed,
}

/// <summary>How an extension is doing.</summary>
/// <param name="Name">The extension's name.</param>
/// <param name="State">Its health.</param>
/// <param name="Reason">Why it is degraded or has failed.</param>
/// <param name="Restarts">How often it has failed since its settings last changed.</param>
/// <param name="Settings">Its settings as text, with each secret hidden.</param>
public sealed record ExtensionStatus(
    string Name, ExtensionState State, string? Reason, int Restarts, IReadOnlyDictionary<string, string> Settings)
{
    /// <summary>What it has last given to <see cref="ExtensionContext.ReportTable"/>.</summary>
    public ExtensionTable? Table { get; init; }
}
