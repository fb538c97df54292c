using Multidrop.Drivers;

namespace Multidrop.OmronNt;

/// <summary>A terminal that exchanges words: it runs a command when the command words change, and strobes its reports.</summary>
internal abstract class WordProtocol : TerminalProtocol
{
    /// <summary>A terminal shows its start-up message for about this long, so a restart cannot hide in a shorter pause.</summary>
    protected static readonly TimeSpan ShortestRestart = TimeSpan.FromSeconds(1);

    private readonly WordCommands commands;
    private readonly StrobeReader reports;

    /// <summary>The last command words that the terminal is known to have seen.</summary>
    private ushort[]? seen;

    protected WordProtocol(DeviceSetup setup, WordMap map)
        : base(setup, OmronNtSettings.TextOf(setup, hasEightBits: true))
    {
        (Map, commands) = (map, new(map, Text));
        reports = new(map, OnInput, reason => Raise("input-lost", ("reason", reason)), Known.ForgetNumerals);
    }

    protected WordMap Map { get; }

    /// <summary>Null until the terminal's report words have been seen.</summary>
    protected Status? Flags => reports.Status;

    /// <summary>The longest that the report words can have gone unwatched before the last look.</summary>
    protected TimeSpan Pause => reports.Pause;

    /// <summary>How long one set of command words takes.</summary>
    protected abstract TimeSpan StepTime { get; }

    public override ValueTask OpenAsync(Session session)
    {
        Known.Forget();
        seen = null;
        return default;
    }

    public override void Check(Command command) => TimeFor(command);

    public override TimeSpan TimeFor(Command command) =>
        IsPatch(command) ? TimeSpan.Zero : (1 + commands.StepsFor(command, new(Text)).Length) * StepTime;

    public override async ValueTask<object?> ReadAsync(Session session, Item item, int number)
    {
        switch (item)
        {
            case Item.Running or Item.Battery:
                var status = await ReadFlagsAsync(session);
                var flag = status.HasFlag(item == Item.Running ? Status.Running : Status.BatteryLow) ? 1 : 0;
                return item == Item.Running || status.HasFlag(Status.Running) ? flag : null;
            case Item.Numeral when number < Map.Numerals:
                var words = await ReadWordsAsync(session, WordMap.NumeralAt(number), 2);
                return Map.ReadTable(words[0], words[1]) ?? throw new MultidropException(
                    ErrorKind.BadFrame, "The entry's words are not BCD. Check the first word's address and the table settings.");
            case Item.String when number < Map.Strings:
                return Text.Decode(WordBytes.ToBytes(await ReadWordsAsync(session, Map.StringAt(number), Map.StringWords)));
            case Item.Lamp when number < Map.Lamps:
                return ((await ReadWordsAsync(session, WordMap.LampsAt + (number / 16), 1))[0] >> (number % 16)) & 1;
            default:
                return Known[item, number];
        }
    }

    public override async ValueTask<TerminalStatus> ReadStatusAsync(Session session)
    {
        var flags = await ReadFlagsAsync(session);
        return new(flags.HasFlag(Status.Running), flags.HasFlag(Status.Busy), flags.HasFlag(Status.BatteryLow));
    }

    protected static bool IsReady(Status status) => (status & (Status.Running | Status.Busy)) == Status.Running;

    protected static CommandCode CodeOf(ushort[] words) => (CommandCode)(words[0] >> 12);

    protected static MultidropException NotReady(Status status) => new(ErrorKind.Timeout, status.HasFlag(Status.Running)
        ? "The terminal stays BUSY."
        : "The terminal's RUN flag is off. Check its power and mode, and the address of its first word.");

    protected static MultidropException MayHaveRestarted() => new(
        ErrorKind.Timeout, "The terminal stopped or was not heard in the middle of the command, and may have restarted.");

    protected bool IsPatch(Command command) => commands.PatchFor(command) is not null;

    protected abstract ValueTask<Status> ReadFlagsAsync(Session session);

    protected abstract ValueTask<ushort[]> ReadWordsAsync(Session session, int offset, int count);

    protected abstract ValueTask WriteWordsAsync(Session session, int offset, ushort[] words);

    /// <summary>Comes before a command's first words.</summary>
    protected virtual ValueTask AwaitReadyAsync(Session session) => default;

    /// <summary>Sets the command words, and returns when the terminal has seen them and is ready for the next.</summary>
    protected abstract ValueTask PutAsync(Session session, ushort[] words, Effect effect);

    /// <summary>Sets the command words to idle, without waiting for the terminal. It does not fail.</summary>
    protected abstract ValueTask RestAsync(Session session);

    protected override async ValueTask SendAsync(Command command, Session session)
    {
        if (commands.PatchFor(command) is { } patch)
        {
            await ApplyAsync(session, patch);
            return;
        }

        var steps = commands.StepsFor(command, Known);
        await AwaitReadyAsync(session);
        var isRepeat = seen is null || seen.SequenceEqual(steps[0]);
        seen = null;
        try
        {
            if (isRepeat)
                await PutAsync(session, Map.Idle, Effect.Read);
            foreach (var step in steps)
                await PutAsync(session, step, Selects(step) ? Effect.Read : command.Effect);
            seen = steps[^1];
        }
        finally
        {
            // A terminal that restarts runs what it finds. A screen may stand, but text would then go to entry 0.
            if (seen is null || command is not ShowScreen)
                await RestAsync(session);
        }
    }

    /// <summary>Takes a look at the report words, which are no older than <paramref name="began"/>.</summary>
    protected void Observe(ushort[] words, TimeSpan began)
    {
        const Status Lasting = Status.Running | Status.BatteryLow;
        var (before, wereDown) = ((Flags ?? Status.Running) & Lasting, reports.InputsDown);
        reports.Look(words, began, Now);
        if (reports.EntryUnderWay is { } entry)
            Known.NoteEntering(entry);
        if (((Flags ?? default) & Lasting) is var after && after != before)
        {
            Raise(
                "status-changed", ("running", after.HasFlag(Status.Running)), ("battery-low", after.HasFlag(Status.BatteryLow)));
        }

        if (!after.HasFlag(Status.Running))
            Known.Forget();
        if (reports.InputsDown != wereDown)
            Raise("inputs-changed", ("down", Input.NumbersIn(reports.InputsDown)));
    }

    private static bool Selects(ushort[] step) => CodeOf(step) is CommandCode.SelectNumeral or CommandCode.SelectString;

    private async ValueTask ApplyAsync(Session session, Patch patch)
    {
        var old = patch.Masks is null ? [] : await ReadWordsAsync(session, patch.Offset, patch.Words.Length);
        await WriteWordsAsync(session, patch.Offset, patch.Over(old));
    }
}
