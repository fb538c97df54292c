using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>Puts a record into words, from the table of commands.</summary>
internal static class FrameExplainer
{
    public static FrameExplanation? Explain(RecordFormat format, ReadOnlySpan<byte> frame, bool fromDevice)
    {
        if (format is not SerialRecord)
            return ExplainRecord(format, frame, fromDevice);
        if (frame is [SerialRecord.Acknowledge] && !fromDevice)
            return new("acknowledge the fault", [new(0, 1, "acknowledge", "CR")]) { IsOneWay = true };
        if (frame is not [RecordFormat.Start, >= 1, ..] || frame.Length != SerialRecord.FrameLength(frame[1]))
            return null;

        var checksum = SerialRecord.Checksum(frame[1..^1]);
        if (ExplainRecord(format, [.. frame[..^1], checksum], fromDevice) is not { } explanation)
            return null;
        return explanation with
        {
            Fields = [.. explanation.Fields, new(frame.Length - 1, 1, "checksum", Values.Hex(frame[^1..]))],
            Fault = checksum == frame[^1] ? explanation.Fault : $"The checksum is {frame[^1]:X2}, but should be {checksum:X2}.",
        };
    }

    private static FrameExplanation? ExplainRecord(RecordFormat format, ReadOnlySpan<byte> record, bool fromDevice)
    {
        var telegram = fromDevice ? format.ParseReply(record) : format.ParseRequest(record);
        if (telegram is null)
            return fromDevice ? ExplainProcessData(format, record) : null;
        if (format is EthernetRecord && record.Length != EthernetRecord.RecordLength(record[1]))
            return null;

        var name = telegram.Code == 0 ? "the command" : Command.NameOf(telegram.Code);
        var station = format.HasGateway ? telegram.Id : (int?)null;
        var header = Header(format, record, telegram, name);
        if (telegram.Error != 0)
            return new($"{name} failed with {Errors.Describe(telegram.Error)}", header) { Station = station };

        var layout = Command.Find(telegram.Code) is { } command ? (fromDevice ? command.Reply : command.Request) : null;
        var fields = Parameters(format, layout, telegram.Parameters);
        var details = string.Join(", ", fields.Select(field => $"{field.Name} {field.Value}"));
        return new((fromDevice ? "reply to " : "") + name + (details.Length > 0 ? ": " + details : ""), [.. header, .. fields])
        {
            Station = station,
            Fault = telegram.Parameters.Length < layout?.Least && !format.IsPadded
                ? $"It needs {layout.Least} parameter bytes."
                : null,
        };
    }

    private static FrameExplanation? ExplainProcessData(RecordFormat format, ReadOnlySpan<byte> record)
    {
        var data = format is DeviceNetRecord && record.Length == DeviceNetRecord.ProcessLength
            ? DeviceNetRecord.ParseStrobe(record)
            : (format as InterbusRecord)?.ProcessDataIn(record);
        if (data is null)
            return null;
        FrameField[] fields =
        [
            new(0, 2, data.BusError is null ? "position" : "bus-error", $"{data.Position ?? data.BusError}"),
            new(2, 2, data.Speed is null ? "fault" : "speed", $"{data.Speed ?? data.Fault}"),
            new(4, record.Length - 4, "outputs", Values.Hex(record[4..])),
        ];
        return new($"process data: {string.Join(", ", fields.Select(field => $"{field.Name} {field.Value}"))}", fields);
    }

    private static List<FrameField> Header(RecordFormat format, ReadOnlySpan<byte> record, Telegram telegram, string command)
    {
        var length = telegram.Error == 0 ? "length" : "error";
        string[] names = format switch
        {
            SerialRecord => ["start", "length", telegram.Error == 0 ? "sender" : "error", "command"],
            DirectRecord => ["job", "length", "job-kind", "command"],
            _ => ((string[])["node", "start", length, "controller", "command"])[^format.HeaderLength..],
        };
        List<FrameField> fields = [];
        for (var at = 0; at < names.Length && (names[at] != "command" || telegram.Code != 0); at++)
            fields.Add(new(at, 1, names[at], names[at] == "command" ? command : $"{record[at]}"));
        return fields;
    }

    private static List<FrameField> Parameters(RecordFormat format, Layout? layout, byte[] parameters)
    {
        List<FrameField> fields = [];
        var at = 0;
        foreach (var (name, most) in layout?.Fields ?? [("parameters", parameters.Length)])
        {
            var bytes = parameters.AsSpan(at, Math.Min(most, parameters.Length - at));
            if (bytes.IsEmpty)
                break;
            fields.Add(new(format.HeaderLength + at, bytes.Length, name, ValueOf(name, bytes)));
            at += bytes.Length;
        }

        return fields;
    }

    private static string ValueOf(string field, ReadOnlySpan<byte> bytes) => field switch
    {
        "parameter" => Parameter.Numbered((int)Bytes.Number(bytes)).Name,
        "characters" or "revision" or "unit" => $"\"{Bytes.Text(bytes)}\"",
        "outputs" or "inputs" or "data" or "record" or "parameters" => Values.Hex(bytes),
        _ => $"{Bytes.Number(bytes)}",
    };
}
