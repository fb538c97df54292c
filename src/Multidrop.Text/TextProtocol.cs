using Multidrop.Drivers;

namespace Multidrop.Text;

/// <summary>One device that speaks lines of text.</summary>
internal sealed class TextProtocol : DeviceProtocol
{
    private readonly Dictionary<string, PhraseArea> areas;
    private readonly Dictionary<Phrase, (long Number, string Line)> latestReports = [];
    private long reports;
    private bool mayBeMidLine = true;

    public TextProtocol(DeviceSetup setup)
        : base(setup)
    {
        Vocabulary = VocabularyReader.Of(setup);
        areas = Vocabulary.Phrases.ToDictionary(phrase => phrase.Name, phrase => new PhraseArea(this, phrase));
    }

    public Vocabulary Vocabulary { get; }

    public override DataPoint Locate(string address)
    {
        var (phrase, field) = Vocabulary.Locate(address);
        return new FieldPoint(areas[phrase.Name], field);
    }

    public override ValueTask OpenAsync(Session session)
    {
        mayBeMidLine = true;
        return default;
    }

    public override async ValueTask ProbeAsync(Session session)
    {
        if (Vocabulary.Phrases.FirstOrDefault(phrase => phrase.IsQuery) is { } query)
            await ExchangeAsync(session, query, FieldValues.None);
    }

    public override void OnReport(ReadOnlySpan<byte> frame, bool mayBeLateReply)
    {
        if (Vocabulary.FromDevice.Unwrap(frame) is not { } line || Vocabulary.ReportIn(line) is not var (report, match))
            return;

        // We may have joined a stream in the middle of a line, whose rest can look like a smaller number.
        if (!mayBeMidLine)
            latestReports[report] = (++reports, line);
        mayBeMidLine = false;
        Raise(report.Name, [.. match.Values.Select(pair => (pair.Key, (object?)pair.Value))]);
    }

    /// <summary>Sends a query or command, and returns the line that answers it; empty if none is due.</summary>
    public async ValueTask<string> ExchangeAsync(Session session, Phrase phrase, FieldValues arguments)
    {
        var frame = Vocabulary.FrameOf(phrase, arguments.ByName);
        if (phrase.Reply is not { } pattern)
        {
            await session.ExchangeAsync(new Message(frame, phrase.Effect));
            return "";
        }

        var reply = await session.ExchangeAsync(new TextRequest(Vocabulary, pattern, frame, phrase.Effect));
        var line = Vocabulary.FromDevice.Unwrap(reply.Span) ?? "";
        if (Vocabulary.Match(Vocabulary.Error, line) is not { } refusal)
            return line;
        throw new MultidropException(ErrorKind.Refused, $"The device refuses '{phrase.Name}' with \"{Values.Printable(line)}\".")
        {
            Code = refusal.Values.GetValueOrDefault("code") is long code and >= int.MinValue and <= int.MaxValue
                ? (int)code : null,
        };
    }

    /// <summary>Waits for a report's next line. An earlier one would be an old value with a new time.</summary>
    public async ValueTask<string> AwaitAsync(Session session, Phrase report)
    {
        var before = reports;
        return await session.WaitUntilAsync(() => latestReports.GetValueOrDefault(report).Number > before, Setup.Timeout)
            ? latestReports[report].Line
            : throw new MultidropException(
                ErrorKind.Timeout,
                $"No line '{report.Name}' came within {Values.Format(Setup.Timeout)}. Check its pattern, and the timeout. " +
                "A line that comes only now and then is better taken as an event.");
    }
}
