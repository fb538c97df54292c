using System.Text.Json;
using Multidrop.Drivers;
using Multidrop.History.Codec;
using Multidrop.Json;

namespace Multidrop.History.Storage;

/// <summary>The journal's entries, each in words and as its JSON line.</summary>
internal static class Entries
{
    public static EntryAppend State(DeviceStatus status) => Of(
        status.Time, JournalKind.State, status.Device,
        Values.Format(status.State) + (status.Error is { } error ? ": " + error.Reason : ""),
        json => JsonLines.WriteUpdate(json, status with { Missed = 0 }));

    public static EntryAppend Event(DeviceEvent news) => news.Name is "alarm-raised" or "alarm-cleared" ? Alarm(news) : Of(
        news.Time, JournalKind.Event, news.Device,
        news.Name + string.Concat(news.Fields.Select(field => $" {field.Key}={Spell(field.Value)}")),
        json => JsonLines.WriteUpdate(json, news with { Missed = 0 }));

    /// <summary>An event of the whole plant, or of its history.</summary>
    public static EntryAppend Plant(DateTimeOffset time, string name, string message, params (string, object?)[] more)
    {
        var fields = more.Prepend(("message", message)).ToDictionary();
        return Event(new(time, "", name, fields)) with { Text = message };
    }

    public static EntryAppend Gap(long from, long until, GapCause cause)
    {
        var gap = new HistoryGap(
            DateTimeOffset.FromUnixTimeMilliseconds(from), DateTimeOffset.FromUnixTimeMilliseconds(until), cause);
        return Of(gap.Time, JournalKind.Gap, "", HistoryLines.Explain(gap), json => HistoryLines.WriteUpdate(json, gap))
            with
        { Until = until };
    }

    /// <summary>A command with its outcome, or with none yet.</summary>
    public static EntryAppend Command(
        PlantCommand command, DateTimeOffset askedAt, DateTimeOffset? endedAt, MultidropException? error)
    {
        var (device, what, fields) = Describe(command);
        var outcome = error is null ? "done" : Values.Format(error.Kind);
        var why = error is null ? "" : ". " + error.Reason;
        var text = $"{command.Caller.Name} (via {command.Caller.Via}): {what}: {outcome}{why}";
        return Of(askedAt, JournalKind.Command, device, text, json =>
        {
            json.WriteString("kind", "command");
            json.WriteTime(askedAt);
            json.WriteString("device", device);
            foreach (var (name, value) in fields)
                json.WriteValue(name, value);
            json.WriteString("caller", command.Caller.Name);
            json.WriteString("via", command.Caller.Via);
            json.WriteValue("role", command.Caller.Role);
            if (command.Id is { } id)
                json.WriteString("id", id);
            json.WriteString("outcome", outcome);
            json.WriteValue("ended", endedAt);
            Lines.WriteError(json, error);
        });
    }

    /// <summary>What a command does, in words and as fields. Secret arguments are left out.</summary>
    public static (string Device, string What, (string, object?)[] Fields) Describe(PlantCommand command)
    {
        static string List<T>(IEnumerable<KeyValuePair<string, T>> pairs) =>
            string.Concat(pairs.Select(pair => $" {pair.Key}={Spell(pair.Value)}"));

        switch (command)
        {
            case WriteTagCommand write:
                var (device, tag) = write.Tag.Split('/', 2) is [var owner, var name] ? (owner, name) : (write.Tag, "");
                return (device, $"write {tag}={Spell(write.Value)}",
                    [("command", "write"), ("tag", tag), ("value", Plain(write.Value))]);
            case WriteTagsCommand write:
                var values = write.Values.DistinctBy(pair => pair.Key).ToDictionary(pair => pair.Key, pair => Plain(pair.Value));
                return (write.Device, "write" + List(write.Values), [("command", "write"), ("values", values)]);
            case WriteAddressCommand write:
                return (write.Device, $"write {write.Address}={Spell(write.Value)}",
                    [("command", "write"), ("address", write.Address), ("value", Plain(write.Value))]);
            default:
                var call = (OperationCommand)command;
                var arguments = call.Arguments.OrderBy(pair => pair.Key, StringComparer.Ordinal)
                    .ToDictionary(pair => pair.Key, pair => IsSecret(pair.Key) ? "(hidden)" : pair.Value);
                return (call.Device, $"call {call.Operation}{List(arguments)}",
                    [("command", "call"), ("operation", call.Operation), ("arguments", arguments)]);
        }
    }

    private static bool IsSecret(string name) => name.Split('.', '-')[^1] is "secret" or "password" or "token";

    /// <summary>A caller can hand in any object at all, and its refusal must be recorded all the same.</summary>
    private static object? Plain(object? value) => value is object?[] items ? Array.ConvertAll(items, Scalar) : Scalar(value);

    private static object? Scalar(object? value) => value is null || PlainData.IsScalar(value) ? value : value.ToString();

    private static string Spell(object? value) => value switch
    {
        null => "none",
        byte[] bytes => Values.Hex(bytes),
        object?[] items => string.Join(',', items.Select(Spell)),
        _ => Values.Format(value),
    };

    private static EntryAppend Alarm(DeviceEvent news)
    {
        var (tag, name) = (news.Fields.GetValueOrDefault("tag"), news.Fields.GetValueOrDefault("alarm"));
        var (state, value) = (news.Name["alarm-".Length..], news.Fields.GetValueOrDefault("value"));
        var text = $"{tag} {name} {state}{(value is null ? "" : " at " + Spell(value))}";
        return Of(news.Time, JournalKind.Alarm, news.Device, text, json =>
        {
            json.WriteString("kind", "alarm");
            json.WriteTime(news.Time);
            json.WriteString("device", news.Device);
            json.WriteValue("tag", tag);
            json.WriteValue("alarm", name);
            json.WriteString("state", state);
            json.WriteValue("value", value);
        });
    }

    private static EntryAppend Of(
        DateTimeOffset time, JournalKind kind, string device, string text, Action<Utf8JsonWriter> fields)
    {
        const int LongestText = 1000;
        var shown = text.Length > LongestText ? text[..LongestText] + "..." : text;
        return new(time.ToUnixTimeMilliseconds(), kind, device, shown, Lines.Write(fields));
    }
}
