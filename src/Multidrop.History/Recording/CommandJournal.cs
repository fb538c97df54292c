using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Multidrop.Drivers;
using Multidrop.History.Codec;
using Multidrop.History.Storage;
using Multidrop.Json;

namespace Multidrop.History.Recording;

/// <summary>
/// The journal's commands, and the ids of earlier runs. A command is first recorded as of unknown outcome, which is all that can
/// be said of it after a kill, and its end takes that entry's place.
/// </summary>
internal sealed class CommandJournal(Outbox outbox, TimeProvider time)
{
    private const int MostIds = 100_000;
    private const int LongestOutcome = 32_000;

    /// <summary>
    /// Anybody who may look can be refused without end, and must not be able to push other entries out that way.
    /// </summary>
    private const int MostRefusalsInMinute = 60;

    private readonly Lock gate = new();
    private readonly ConcurrentDictionary<PlantCommand, CommandRow> begun = new(ReferenceEqualityComparer.Instance);
    private volatile Dictionary<string, Earlier> earlier = [];
    private (long Since, int Count) refusals = (time.GetTimestamp(), 0);

    private static MultidropException NoEnd => new(
        ErrorKind.OutcomeUnknown,
        "The command was about to be sent, and no end of it is on record. Read the device to find out.");

    public void LoadIds(Database database, long age)
    {
        Dictionary<string, Earlier> ids = [];
        var now = time.GetTimestamp();
        foreach (var row in database.Rows(
            "SELECT key, digest, outcome, elapsed FROM command_ids ORDER BY id DESC LIMIT ?1", MostIds))
        {
            var left = TimeSpan.FromMilliseconds(row.Number(3) + Retention.IdMilliseconds - age);
            ids.TryAdd(row.Text(0), new(row.Text(1), row.Text(2), now, left));
        }

        earlier = ids;
    }

    /// <exception cref="MultidropException">The id was that of another command.</exception>
    public CommandOutcome? FindEarlier(PlantCommand command)
    {
        if (KeyOf(command) is not { } key || !earlier.TryGetValue(key, out var first)
            || time.GetElapsedTime(first.LoadedAt) > first.Left)
        {
            return null;
        }

        if (first.Digest != DigestOf(command))
            throw MultidropException.Invalid($"The id '{command.Id}' was used for another command. Give each its own.");
        var outcome = Lines.Parse(first.Outcome);
        return new(outcome.TryGetValue("result", out var result) ? result : default(Done), Lines.ErrorIn(outcome));
    }

    /// <summary>False if the outbox has no room.</summary>
    public bool Begin(PlantCommand command, DateTimeOffset askedAt)
    {
        var row = begun[command] = new(KeyOf(command), DigestOf(command));
        var entry = Entries.Command(command, askedAt, null, NoEnd);
        return outbox.Add(entry with { Command = row, Outcome = OutcomeOf(null, NoEnd), IsAwaited = true });
    }

    /// <summary>Returns whether it had been begun.</summary>
    public bool End(CommandRecord record, object? result)
    {
        begun.TryRemove(record.Command, out var row);
        if (row is null && record.Error is { Kind: ErrorKind.Denied } && IsOneRefusalTooMany())
            return false;
        var outcome = row?.Key is null ? null : OutcomeOf(result, record.Error);
        var entry = Entries.Command(record.Command, record.AskedAt, record.Time, record.Error);
        outbox.Add(entry with { Command = row, Outcome = outcome });
        return row is not null;
    }

    /// <summary>Once a minute, and at the end: how many refusals got no entry of their own.</summary>
    public int TakeUnrecordedRefusals(bool isEnd)
    {
        lock (gate)
        {
            if (!isEnd && time.GetElapsedTime(refusals.Since) < TimeSpan.FromMinutes(1))
                return 0;
            var unrecorded = Math.Max(0, refusals.Count - MostRefusalsInMinute);
            refusals = (time.GetTimestamp(), 0);
            return unrecorded;
        }
    }

    private static string? KeyOf(PlantCommand command) => command.Id is null ? null : Lines.Write(json =>
    {
        json.WriteString("via", command.Caller.Via);
        json.WriteString("caller", command.Caller.Name);
        json.WriteString("id", command.Id);
    });

    private static string DigestOf(PlantCommand command)
    {
        var (device, what, _) = Entries.Describe(command);
        return Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{device}\0{what}")), 0, 8);
    }

    private static string OutcomeOf(object? result, MultidropException? error)
    {
        var outcome = Lines.Write(json =>
        {
            Lines.WriteError(json, error);
            if (error is null && result is not Done)
                json.WriteValue("result", result);
        });
        return outcome.Length <= LongestOutcome || error is not null ? outcome : OutcomeOf(null, null);
    }

    private bool IsOneRefusalTooMany()
    {
        lock (gate)
            return ++refusals.Count > MostRefusalsInMinute;
    }

    private sealed record Earlier(string Digest, string Outcome, long LoadedAt, TimeSpan Left);
}
