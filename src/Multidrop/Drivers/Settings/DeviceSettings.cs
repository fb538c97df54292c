namespace Multidrop.Drivers;

/// <summary>The settings that every device has. Set on a link, they are the default for its devices.</summary>
internal static class DeviceSettings
{
    public static readonly Setting<int> Station = Setting.Number(
        "station", 0, 0, ushort.MaxValue, "The device's number on its line.");

    public static readonly Setting<TimeSpan> Timeout = new(
        "timeout", TimeSpan.FromSeconds(1), "How long a reply may take to begin. Time on the wire is added.", Positive);

    public static readonly Setting<int> Retries = Setting.Number(
        "retries", 1, 0, 100, "How often an unanswered read is sent again.");

    public static readonly Setting<bool> RetryWrites = Setting.Switch(
        "retry-writes", false, "On lets repeatable writes be sent again like reads. Other writes never are.");

    public static readonly Setting<TimeSpan> LateWindow = Setting.Duration(
        "late-window", TimeSpan.Zero, "How long after its timeout a reply may still come. Unset: ten timeouts.");

    public static readonly Setting<TimeSpan> Deadline = new(
        "deadline",
        TimeSpan.Zero,
        "The longest a call may take, queue included. Unset: 30s, or more if the timeouts need it.",
        Positive);

    public static readonly Setting<TimeSpan> Every = Setting.Duration(
        "every", TimeSpan.FromSeconds(1), "How often tags are read. 0s is as fast as the line allows.");

    public static readonly Setting<TimeSpan> StaleAfter = new(
        "stale-after",
        TimeSpan.Zero,
        "How long a tag may be overdue before its quality turns bad. Unset: two periods, at least 5s.",
        Positive);

    public static readonly Setting<int> MaxGap = Setting.Number(
        "max-gap", 0, 0, ushort.MaxValue, "How many unused addresses a merged read may bridge.");

    public static readonly Setting<int> OfflineAfter = Setting.Number(
        "offline-after", 3, 1, int.MaxValue, "How many unanswered frames in a row make the station offline.");

    public static readonly Setting<int> QueueLimit = Setting.Number(
        "queue-limit", 1000, 1, 1_000_000, "How many calls may wait for the device before more are answered overloaded.");

    public static readonly Setting<bool> AllowDestructive = Setting.Switch(
        "allow-destructive", false, "On permits operations that erase data or stop a machine.");

    public static readonly Setting<TimeSpan> TraceEvery = Setting.Duration(
        "trace-every", TimeSpan.FromMinutes(1), "How often a healthy poll, or a failure that repeats, is traced. 0s traces all.");

    public static readonly Setting<bool> TraceData = Setting.Switch(
        "trace-data", false, "On puts frame bytes, arguments and values into spans and logs.");

    public static readonly IReadOnlyList<Setting> All =
    [
        Station, Timeout, Retries, RetryWrites, LateWindow, Deadline, Every, StaleAfter, MaxGap, OfflineAfter, QueueLimit,
        AllowDestructive, TraceEvery, TraceData, ChangeBits.Method,
    ];

    private static TimeSpan Positive(string text) => ValueText.Duration(text) is { Ticks: > 0 } time
        ? time
        : throw MultidropException.Invalid($"'{text}' leaves no time at all. Give more than zero, as in 500ms.");
}
