namespace Multidrop;

/// <summary>
/// What a plant has recorded. The package Multidrop.History provides it, as <see cref="Plant.History"/>. Times are kept to the
/// millisecond. Every member fails with a <see cref="MultidropException"/> if the history cannot be read.
/// </summary>
public abstract class PlantHistory
{
    /// <summary>The name of its section in a plant file.</summary>
    internal const string Section = "history";

    /// <summary>The full path of the history that a plant file switches on; null if it has none.</summary>
    /// <param name="plant">As read by a builder that knows the history. It may have mistakes elsewhere.</param>
    public static string? PathIn(PlantFile plant) => plant.Sections.TryGetValue(Section, out var section)
        ? Path.GetFullPath(section.Settings.TryGetValue("path", out var path) ? path.Value : "history.db", section.Folder)
        : null;

    /// <summary>Whether a tag's new values are being recorded, so that a cursor will have them.</summary>
    public virtual bool Records(TagInfo tag) => false;

    /// <summary>Every tag that has been recorded, also those that the plant no longer has, each as it was last.</summary>
    public abstract Task<IReadOnlyList<RecordedTag>> ReadTagsAsync(CancellationToken cancellationToken = default);

    /// <summary>
    /// Each change of a tag as a <see cref="Sample"/>, in the order of recording, and a <see cref="HistoryGap"/> wherever nothing
    /// was recorded. The value that held when the period began comes first, with its own, earlier time.
    /// </summary>
    /// <param name="tag">The tag, as <c>device/tag</c>.</param>
    /// <param name="period">The time of interest.</param>
    /// <param name="cancellationToken">Ends the reading.</param>
    public abstract IAsyncEnumerable<Update> ReadAsync(
        string tag, HistoryPeriod period, CancellationToken cancellationToken = default);

    /// <summary>
    /// A <see cref="HistorySummary"/> for each interval in which the tag was recorded, and each <see cref="HistoryGap"/>, by
    /// time.
    /// </summary>
    /// <param name="tag">A tag that holds a number or a bool, as <c>device/tag</c>.</param>
    /// <param name="period">Intervals count from its start if that is a whole minute, and else lie on round times.</param>
    /// <param name="every">The length of an interval.</param>
    /// <param name="cancellationToken">Ends the reading.</param>
    public abstract IAsyncEnumerable<Update> ReadSummariesAsync(
        string tag, HistoryPeriod period, TimeSpan every, CancellationToken cancellationToken = default);

    /// <summary>The journal's entries, by time.</summary>
    public abstract IAsyncEnumerable<JournalEntry> ReadJournalAsync(
        JournalQuery query, CancellationToken cancellationToken = default);

    /// <summary>How long each device could be reached, and its outages.</summary>
    public abstract Task<IReadOnlyList<DeviceAvailability>> ReadAvailabilityAsync(
        HistoryPeriod period, CancellationToken cancellationToken = default);

    /// <summary>The last exchanges before a failure, as a pcapng file; null if they are no longer kept.</summary>
    /// <param name="capture">An entry's <see cref="JournalEntry.Capture"/>.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public abstract Task<byte[]?> ReadCaptureAsync(long capture, CancellationToken cancellationToken = default);

    /// <summary>
    /// Opens the durable cursor of this name. A new one has acknowledged everything that was recorded before it.
    /// </summary>
    /// <exception cref="MultidropException">The history cannot be used at present.</exception>
    public abstract Task<HistoryCursor> OpenCursorAsync(string name, CancellationToken cancellationToken = default);

    /// <summary>
    /// Puts a command on disk. The gate sends it only when this has ended, which must be within seconds whatever the disk does.
    /// </summary>
    /// <returns>Null, or how the command ended that had this id before a restart. Then it is not sent again.</returns>
    /// <exception cref="IOException">It is not on disk. The gate logs it, and sends it.</exception>
    /// <exception cref="ObjectDisposedException">This history has closed. The gate waits for its successor.</exception>
    /// <exception cref="MultidropException">It must not be sent.</exception>
    protected internal virtual Task<CommandOutcome?> BeginCommandAsync(
        PlantCommand command, DateTimeOffset askedAt, CancellationToken cancellationToken) =>
        Task.FromResult<CommandOutcome?>(null);

    /// <summary>Records how a command has ended, whether or not it was begun. It must neither wait nor throw.</summary>
    /// <param name="record">Its command is the very object that was given to <see cref="BeginCommandAsync"/>.</param>
    /// <param name="result">What a repetition is to be answered with.</param>
    protected internal virtual void EndCommand(CommandRecord record, object? result)
    {
    }
}
