using Multidrop.Drivers;

namespace Multidrop.Text;

/// <summary>The values for a command's fields, as they were typed.</summary>
internal sealed record FieldValues(IReadOnlyDictionary<string, string> ByName)
{
    public static FieldValues None { get; } = new(new Dictionary<string, string>());

    /// <summary>Reads <c>grams=5,unit=g</c>.</summary>
    public static FieldValues Parse(string text, IFormatProvider? _)
    {
        var values = new Dictionary<string, string>();
        foreach (var pair in text.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            if (pair.Split('=', 2) is not [var name, var value] || !values.TryAdd(name, value))
                throw MultidropException.Invalid("Give each field once, as in grams=5,unit=g.");
        }

        return new(values);
    }

    public override string ToString() => string.Join(',', ByName.Select(pair => $"{pair.Key}={pair.Value}"));
}

/// <summary>Any command or query of the plant file. A call by that one's own name ends up here too.</summary>
[Operation(OperationName, Effect.UnrepeatableWrite,
    "Sends one of the device's commands. Each can also be called by its own name.")]
internal sealed record TextCommand(string Name, FieldValues? Fields = null)
    : Operation<TextProtocol, IReadOnlyDictionary<string, object>>
{
    public const string OperationName = "command";

    private bool isDestructive;

    protected override bool IsDestructive => isDestructive;

    protected override string Subject => Name;

    private FieldValues Arguments => Fields ?? FieldValues.None;

    protected override void Check(TextProtocol device)
    {
        var phrase = device.Vocabulary.Sendable(Name);
        device.Vocabulary.FrameOf(phrase, Arguments.ByName);
        isDestructive = phrase.Effect == Effect.Destructive;
    }

    protected override async ValueTask<IReadOnlyDictionary<string, object>> RunAsync(TextProtocol device, Session session)
    {
        var phrase = device.Vocabulary.Sendable(Name);
        var line = await device.ExchangeAsync(session, phrase, Arguments);
        return phrase.Reply?.Match(line)?.Values ?? new Dictionary<string, object>();
    }
}
