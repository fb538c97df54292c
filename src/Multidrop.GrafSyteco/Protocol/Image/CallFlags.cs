using System.Buffers.Binary;

namespace Multidrop.GrafSyteco;

/// <summary>Translates between telegrams and the block of flags for LEDs, pages, priority pages and messages.</summary>
internal sealed class CallFlags(ImageLayout layout)
{
    private static readonly Code[] Calls = [Code.PageOn, Code.PrioPageOn, Code.MessageOn];

    /// <summary>Up to eight bytes of flags as a number, the first flag in bit 0.</summary>
    public static ulong Bitmap(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadUInt64LittleEndian([.. bytes, .. new byte[8]]);

    public static byte[] BytesOf(ulong bitmap, int count) =>
        [.. Enumerable.Range(0, count).Select(index => (byte)(bitmap >> (8 * index)))];

    /// <summary>Whether the flags alone carry the command out. If not, it needs the gateway.</summary>
    public bool Cover(Telegram command) => command.Code != Code.SetLed
        ? FlagsOf(command) is { Length: > 0 } flags && flags.All(flag => flag is not null)
        : (LedCommand)command[1] switch
        {
            // Only the gateway of a DIGSYplus can have lit an LED that has no flag.
            LedCommand.AllOff => layout.IsDigsy ? 8 * layout.Leds.Length == Telegrams.Leds : layout.Leds.Length > 0,
            LedCommand.On or LedCommand.Off => command[2] <= 8 * layout.Leds.Length,
            _ => command[2] < layout.Leds.Length,
        };

    /// <summary>
    /// Whether the command changes any flag. A page that is called in one way by flag and in the other by gateway needs both.
    /// </summary>
    public bool Touch(Telegram command) => Cover(command) || FlagsOf(command).Any(flag => flag is not null)
        || (command.Code == Code.SetLed && (LedCommand)command[1] == LedCommand.AllOff && layout.Leds.Length > 0);

    public void Apply(Telegram command, Span<byte> block)
    {
        if (command.Code == Code.SetLed)
            BytesOf(Display.LedsAfter(Bitmap(block[..layout.Leds.Length]), command), layout.Leds.Length).CopyTo(block);
        foreach (var flag in FlagsOf(command).OfType<int>())
        {
            block[flag / 8] =
                (byte)(Calls.Contains(command.Code) ? block[flag / 8] | (1 << (flag % 8)) : block[flag / 8] & ~(1 << (flag % 8)));
        }
    }

    /// <summary>
    /// What a panel does when it finds the block changed: a flag that rises calls, and one that falls takes away.
    /// </summary>
    public IEnumerable<Telegram> Changes(byte[] before, byte[] after)
    {
        if (before.AsSpan().SequenceEqual(after))
            return [];
        var flags = (from call in Calls
                     from number in Enumerable.Range(0, (8 * PartOf(call).Length) + 1)
                     let flag = FlagOf(call, number)
                     where flag is not null
                     select (Call: call, Number: number, Was: IsSet(before, flag.Value), Is: IsSet(after, flag.Value))).ToList();
        var removals = flags.Where(flag => flag is { Was: true, Is: false })
            .Select(flag => Telegram.WithNumber(flag.Call == Code.MessageOn ? Code.MessageOff : Code.PageOff, flag.Number));

        // Calling what is active changes nothing, and brings back a page whose other flag has just fallen.
        var calls = flags.Where(flag => flag.Is).Select(flag => Telegram.WithNumber(flag.Call, flag.Number));
        var leds = Enumerable.Range(0, layout.Leds.Length)
            .Select(group => Telegrams.LedGroup(group, after[group], LedMaskMode.Assign));
        return [.. leds, .. removals, .. calls];
    }

    private static bool IsSet(byte[] block, int flag) => (block[flag / 8] & (1 << (flag % 8))) != 0;

    private int?[] FlagsOf(Telegram command) => command.Code switch
    {
        Code.PageOn or Code.PrioPageOn or Code.MessageOn => [FlagOf(command.Code, command.Word(1))],
        Code.MessageOff => [FlagOf(Code.MessageOn, command.Word(1))],
        Code.PageOff => [FlagOf(Code.PageOn, command.Word(1)), FlagOf(Code.PrioPageOn, command.Word(1))],
        _ => [],
    };

    private Extent PartOf(Code call) =>
        call switch { Code.PageOn => layout.Pages, Code.PrioPageOn => layout.PriorityPages, _ => layout.Messages };

    /// <summary>The flag's bit, counted from the start of the block; null if there is none for that number.</summary>
    private int? FlagOf(Code call, int number)
    {
        var (part, index) = (PartOf(call), number - (call == Code.MessageOn ? 1 : layout.FirstPage));
        return index >= 0 && index < 8 * part.Length ? (8 * (part.Start - layout.CallFlags.Start)) + index : null;
    }
}
