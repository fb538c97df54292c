namespace Multidrop;

/// <summary>What a caller may do. Each role includes those before it.</summary>
public enum CommandRole
{
    /// <summary>No command at all.</summary>
    View,

    /// <summary>Writes of the tags whose <c>access</c> allows it.</summary>
    Operate,

    /// <summary>Also writes of addresses, and operations that use no files.</summary>
    Engineer,

    /// <summary>The embedding program, or the tool on the same machine: also tags with no <c>access</c>, and files.</summary>
    Owner,
}

/// <summary>Who asks for a command. An extension gets one from <c>ExtensionContext.Caller</c>.</summary>
/// <param name="Name">A user, a token's name or a peer's address. Never a secret.</param>
/// <param name="Via">The extension that it came through, or <c>local</c>.</param>
/// <param name="Role">What it may do.</param>
public sealed record CommandCaller(string Name, string Via, CommandRole Role)
{
    /// <summary>The program that embeds the plant.</summary>
    public static CommandCaller Program { get; } = new("program", "local", CommandRole.Owner);
}

/// <summary>A write or an operation by name. Whoever asks, it is checked, carried out at most once, and put on record.</summary>
public abstract record PlantCommand
{
    private protected PlantCommand(CommandCaller caller) => Caller = caller;

    /// <summary>Who asks.</summary>
    public CommandCaller Caller { get; init; }

    /// <summary>
    /// Makes it safe to repeat: for at least ten minutes after its end, the same caller's command with the same id is not carried
    /// out again, and gets the first one's outcome. With a history that holds across a restart too.
    /// </summary>
    public string? Id { get; init; }

    /// <summary>
    /// From this time on nothing of it is sent, and it fails as <see cref="ErrorKind.Timeout"/> if nothing has been.
    /// </summary>
    public DateTimeOffset? Expires { get; init; }

    internal abstract string DeviceName { get; }

    /// <summary>What it does, without any value.</summary>
    internal abstract string Summary { get; }

    /// <summary>Its values as text.</summary>
    internal abstract string Content { get; }
}

/// <summary>Writes a tag, with its scaling undone.</summary>
/// <param name="Caller">Who asks.</param>
/// <param name="Tag">The tag, as <c>device/tag</c>.</param>
/// <param name="Value">A number, bool, string, label or array, or any of them as text.</param>
public sealed record WriteTagCommand(CommandCaller Caller, string Tag, object Value) : PlantCommand(Caller)
{
    internal override string DeviceName => Tag.Split('/', 2)[0];

    internal override string Summary => $"write {Tag}";

    internal override string Content => ValueText.Format(Value);
}

/// <summary>Writes several tags of one device in the fewest requests. Nothing is sent unless every value is allowed.</summary>
/// <param name="Caller">Who asks.</param>
/// <param name="Device">The device's name.</param>
/// <param name="Values">Each tag's name in the device, with its value. The last one is in the last request.</param>
public sealed record WriteTagsCommand(CommandCaller Caller, string Device, IReadOnlyList<KeyValuePair<string, object>> Values)
    : PlantCommand(Caller)
{
    internal override string DeviceName => Device;

    internal override string Summary => $"write {string.Join(", ", Values.Select(pair => pair.Key))} of {Device}";

    internal override string Content => string.Join("; ", Values.Select(pair => ValueText.Format(pair.Value)));
}

/// <summary>Writes a raw value to an address, whatever tags lie there.</summary>
/// <param name="Caller">Who asks.</param>
/// <param name="Device">The device's name.</param>
/// <param name="Address">As in a plant file.</param>
/// <param name="Value">A number, bool, string or array, or any of them as text.</param>
public sealed record WriteAddressCommand(CommandCaller Caller, string Device, string Address, object Value) : PlantCommand(Caller)
{
    internal override string DeviceName => Device;

    internal override string Summary => $"write {Address} of {Device}";

    internal override string Content => ValueText.Format(Value);
}

/// <summary>Runs one of a driver's operations.</summary>
/// <param name="Caller">Who asks.</param>
/// <param name="Device">The device's name.</param>
/// <param name="Operation">The operation's name.</param>
/// <param name="Arguments">Its arguments by name, as they would be typed.</param>
public sealed record OperationCommand(
    CommandCaller Caller, string Device, string Operation, IReadOnlyDictionary<string, string> Arguments) : PlantCommand(Caller)
{
    internal override string DeviceName => Device;

    internal override string Summary => $"run {Operation} on {Device}";

    internal override string Content =>
        string.Join('\0', Arguments.Select(pair => $"{pair.Key}={pair.Value}").Order(StringComparer.Ordinal));
}

/// <summary>How a command has ended, whether it was carried out or turned away. A repeated one is recorded once.</summary>
/// <param name="Time">When it ended, in UTC.</param>
/// <param name="Device">The device that it named.</param>
/// <param name="Command">Who asked for what.</param>
/// <param name="AskedAt">When it was asked for, in UTC.</param>
public sealed record CommandRecord(DateTimeOffset Time, string Device, PlantCommand Command, DateTimeOffset AskedAt)
    : Update(Time, Device), Tags.ICannotBeSuperseded
{
    /// <summary>Why it failed; null if it was done.</summary>
    public MultidropException? Error { get; init; }
}
