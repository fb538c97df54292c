using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>Frames in words. Either side sends requests and replies, so the first byte decides which this is.</summary>
internal static class FrameExplainer
{
    private const int MostShown = 16;
    private const string NotHex = "A character is no hex digit.";
    private const string CutShort = "The frame is cut short.";

    public static FrameExplanation? Explain(
        Dialect dialect, ReadOnlySpan<byte> frame, bool fromDevice, ReadOnlySpan<byte> request, CpuModel? cpu = null)
    {
        if (dialect.FirstByte(frame) is not (>= 0 and int first))
            return null;
        var isReply = first >= Command.ReplyFlag;
        var explanation = isReply
            ? ExplainReply(dialect, frame, RequestCodec.Decode(dialect.Coding, request), cpu)
            : ExplainRequest(dialect.Coding, frame, cpu);
        if (explanation is null || isReply == fromDevice)
            return explanation;

        // A buffer from the PLC and our answer to it stand outside the order of requests and replies.
        return (first & ~Command.ReplyFlag) == Commands.FixedBuffer.Code ? explanation with { IsOneWay = true } : null;
    }

    public static FrameExplanation? ExplainRaw(ReadOnlySpan<byte> frame) => frame.IsEmpty
        ? null
        : new($"fixed buffer without procedure, {frame.Length} bytes", [new(0, frame.Length, "data", Show(Unit.Byte, frame))])
        {
            IsOneWay = true,
        };

    private static FrameExplanation? ExplainRequest(Coding coding, ReadOnlySpan<byte> frame, CpuModel? cpu)
    {
        var decoded = RequestCodec.Decode(coding, frame);
        if (Commands.WithCode(decoded.Code) is not { } command)
            return null;
        List<FrameField> fields = [new(0, (int)coding, "command", $"{command.Code:X2} ({command.Name})")];
        if (decoded.Verdict != Verdict.Whole)
            return new(command.Name, fields) { Fault = decoded.Verdict == Verdict.NotHex ? NotHex : CutShort };

        var instruction = decoded.Instruction;
        foreach (var field in command.Fields)
        {
            var (name, value) = Describe(field, instruction, cpu);
            var length = RequestCodec.Size(field, command, instruction.Count) * (int)coding;
            if (length > 0)
                fields.Add(new(fields[^1].Offset + fields[^1].Length, length, name, value));
        }

        return new(Summary(instruction, cpu), fields)
        {
            Station = command.IsForBuffer ? null : instruction.Station,
            Fault = frame.Length > decoded.Length ? Surplus(frame.Length - decoded.Length) : null,
        };
    }

    private static FrameExplanation? ExplainReply(Dialect dialect, ReadOnlySpan<byte> frame, Decoded request, CpuModel? cpu)
    {
        if (dialect.ReadHead(frame) is not { } head)
            return null;
        var (command, scale) = (Commands.WithCode(head.Code), (int)dialect.Coding);
        if (command is null && head.Result != EndCodes.UnknownCommand)
            return null;
        var name = command?.Name ?? "unknown command";
        List<FrameField> fields =
        [
            new(0, scale, "reply to", $"{head.Code:X2} ({name})"),
            new(scale, head.Length - scale, "result", EndCodes.Explain(head.Result)),
        ];
        var body = frame[head.Length..];
        var fault = dialect.IsReadable(frame) ? null : NotHex;
        if (command is null || head.Result != EndCodes.Done)
            return new($"{name} refused, {EndCodes.Explain(head.Result)}", fields) { Fault = fault ?? Surplus(body.Length) };

        // Without its request, a reply is taken to be as long as it is.
        var count = command.Unit == Unit.Bit ? body.Length / scale * 2 : body.Length / scale / command.Unit.Width();
        if (request.Verdict == Verdict.Whole && request.Code == head.Code && command.Verb != Verb.Monitor)
        {
            var length = dialect.GoodReplyLength(request.Instruction);
            fault ??= frame.Length < length ? CutShort : Surplus(frame.Length - length);
            count = Math.Min(count, request.Instruction.ReplyCount);
        }

        if (count == 0)
            return new($"{name}: done", fields) { Fault = fault };
        var data = new FieldReader(dialect.Coding, body).Data(command.Unit, count);
        var value = command.Verb == Verb.Identify ? $"{data[0]:X2} ({CpuModel.NamesOf(data[0])})" : Show(command.Unit, data);
        fields.Add(new(head.Length, command.Unit.WireBytes(count) * scale, "data", value));
        return new($"{name}: {value}", fields) { Fault = fault };
    }

    private static string Summary(Instruction instruction, CpuModel? cpu) => instruction.Command switch
    {
        { Target: Target.FixedBuffer } or { Verb: Verb.Echo } =>
            $"{instruction.Command.Name} of {instruction.Count} {instruction.Command.Unit.Plural()}",
        { Verb: Verb.Read or Verb.Write } command =>
            $"{command.Name} {Region.Name(command.Target, instruction.Head, cpu)}[{instruction.Count}]",
        { Verb: Verb.Scatter or Verb.Register } command => $"{command.Name} {Entries(instruction, cpu)}",
        var command => command.Name,
    };

    private static (string Name, string Value) Describe(Field field, Instruction instruction, CpuModel? cpu) => field switch
    {
        Field.Station => ("PC number", $"{instruction.Station}"),
        Field.Timer => ("timer", instruction.Timer == 0 ? "no limit" : $"{instruction.Timer * 250} ms"),
        Field.Module => ("module", $"0x{instruction.Head.Block:X2}"),
        Field.Count or Field.WideCount => ("count", $"{instruction.Count}"),
        Field.Zero => ("fixed", "00"),
        Field.Data => ("data", Show(instruction.Command.Unit, instruction.Data.Span)),
        Field.Entries => ("entries", Entries(instruction, cpu)),
        _ => ("address", Region.Name(instruction.Command.Target, instruction.Head, cpu)),
    };

    private static string Entries(Instruction instruction, CpuModel? cpu)
    {
        var (command, width) = (instruction.Command, instruction.Command.EntryValueBytes);
        return Shorten([.. instruction.Entries.ToArray().Select((place, i) => Region.Name(command.Target, place, cpu)
            + (width == 0 ? "" : "=" + Show(command.Unit, instruction.Data.Span.Slice(i * width, width))))]);
    }

    private static string Show(Unit unit, ReadOnlySpan<byte> data) => Shorten(unit == Unit.Word
        ? Array.ConvertAll(Units.ToWords(data), word => $"0x{word:X4}")
        : Array.ConvertAll(data.ToArray(), value => unit == Unit.Bit ? $"{value:X}" : $"{value:X2}"));

    private static string Shorten(string[] items) =>
        string.Join(' ', items.Take(MostShown)) + (items.Length > MostShown ? " ..." : "");

    private static string? Surplus(int bytes) => bytes == 0 ? null : $"{bytes} byte(s) follow the end of the frame.";
}
