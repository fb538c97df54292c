using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.GrafSyteco;

/// <summary>The five runs of words in a memory image. A handle is an offset in words into one of them.</summary>
internal enum VariableKind
{
    Actual,
    SetPoint,
    LowerLimit,
    UpperLimit,
    Step,
}

/// <summary>A run of bytes in the image.</summary>
internal readonly record struct Extent(int Start, int Length)
{
    public int End => Start + Length;

    public static Extent Between(int start, int end) => new(start, end - start);

    public bool Overlaps(Extent other) => Length > 0 && other.Length > 0 && Start < other.End && other.Start < End;
}

/// <summary>One panel's blocks as byte addresses, and the controller's way of storing words.</summary>
internal sealed class ImageLayout
{
    public const int Size = 0x10000;

    // Words of the status block.
    public const int StatusWords = 22;
    public const int SendBuffer = 10;
    public const int ReceiveBuffer = 16;
    public const int BufferWords = 6;

    private readonly ImageSettings settings;
    private readonly int[] bases;

    public ImageLayout(ImageSettings settings, DeviceSetup setup)
    {
        this.settings = settings;
        bases = [.. settings.Bases.Select(place => settings.ByteAddress(setup, place))];
        Status = new(settings.ByteAddress(setup, settings.Status), 2 * StatusWords);
        Leds = new(settings.ByteAddress(setup, settings.CallFlags), setup.Get(ImageSettings.LedBytes));
        Pages = new(Leds.End, setup.Get(ImageSettings.PageBytes));
        PriorityPages = new(Pages.End, setup.Get(ImageSettings.PriorityBytes));
        Messages = new(PriorityPages.End, setup.Get(ImageSettings.MessageBytes));
        Keys = new(settings.ByteAddress(setup, settings.Keys), setup.Get(ImageSettings.KeyBytes));
        SwapsBytes = IsDigsy && setup.Get(ImageSettings.SwapBytes);
    }

    public bool IsDigsy => settings.Controller == Controller.DigsyPlus;

    public bool IsS5 => settings.Controller == Controller.S5;

    public bool SwapsBytes { get; }

    public Extent Status { get; }

    public Extent Leds { get; }

    public Extent Pages { get; }

    public Extent PriorityPages { get; }

    public Extent Messages { get; }

    public Extent Keys { get; }

    public Extent CallFlags => new(Leds.Start, Messages.End - Leds.Start);

    /// <summary>The key flags and, on a DIGSYplus, the variables 1000 and 1001 behind them.</summary>
    public Extent KeyBlock => Keys with { Length = Keys.Length + (IsDigsy ? 8 : 0) };

    /// <summary>On a DIGSYplus: the panel's clock, from the second to the century.</summary>
    public Extent Clock => StatusWord(5, 4);

    /// <summary>The page that the first flag calls.</summary>
    public int FirstPage => IsDigsy ? 1 : 0;

    /// <summary>Every controller has the low word first. Only the S5 has a word's high byte first.</summary>
    public ByteOrder Order => settings.Controller == Controller.S5 ? ByteOrder.Cdab : ByteOrder.Dcba;

    public int BaseOf(VariableKind kind) => bases[(int)kind];

    public Extent StatusWord(int word, int count = 1) => new(Status.Start + (2 * word), 2 * count);

    public bool IsReserved(Extent extent) =>
        extent.Start < 0 || extent.Overlaps(Status) || extent.Overlaps(CallFlags) || extent.Overlaps(KeyBlock);

    public Extent Variable(VariableKind kind, int handle, long bytes)
    {
        var first = BaseOf(kind);
        var words = Math.Min((settings.WordsEnd - first) / 2, settings.IsServed ? Size : 256);
        if (handle < 0 || handle + (bytes / 2) > words)
        {
            throw MultidropException.Invalid(
                Invariant($"The handle {handle} with its {bytes / 2} word(s) does not lie within 0 to {words - 1}."));
        }

        var extent = new Extent(first + (2 * handle), (int)bytes);
        if (extent.Start < 0)
            throw MultidropException.Invalid("With the base 0x3FE, the handle 0 would be MW0, which does not exist. Begin at 1.");
        return IsReserved(extent)
            ? throw MultidropException.Invalid(
                Invariant($"The handle {handle} falls into the status block or the flags. Check the addresses."))
            : extent;
    }

    public int Word(ReadOnlySpan<byte> bytes, int index) =>
        Order == ByteOrder.Cdab
            ? (bytes[2 * index] << 8) | bytes[(2 * index) + 1]
            : bytes[2 * index] | (bytes[(2 * index) + 1] << 8);

    /// <summary>A variable of one or two words, with its sign.</summary>
    public int Value(ReadOnlySpan<byte> bytes) =>
        bytes.Length == 2 ? (short)Word(bytes, 0) : Word(bytes, 0) | (Word(bytes, 1) << 16);

    public byte[] ValueBytes(int value, bool isWide) => isWide ? Bytes(value, value >> 16) : Bytes(value);

    public byte[] Bytes(params IEnumerable<int> words) =>
        [.. words.SelectMany(word =>
            Order == ByteOrder.Cdab ? new[] { (byte)(word >> 8), (byte)word } : [(byte)word, (byte)(word >> 8)])];

    public void Check(DeviceSetup setup)
    {
        if (Messages.End - Pages.Start > 32)
            setup.Refuse(ImageSettings.MessageBytes.Name, "page-bytes, priority-bytes and message-bytes may come to 32 at most.");
        Setting<int>[] counts =
            [ImageSettings.LedBytes, ImageSettings.PageBytes, ImageSettings.PriorityBytes, ImageSettings.MessageBytes,
                ImageSettings.KeyBytes];
        foreach (var odd in counts.Where(count => IsDigsy && setup.Get(count) % 2 != 0))
            setup.Refuse(odd.Name, $"A DIGSYplus keeps flags in words, so {odd.Name} must be even.");

        (string Name, Extent Extent, int Limit)[] blocks =
        [
            (settings.Status.Name, Status, settings.WordsEnd), (settings.CallFlags.Name, CallFlags, settings.FlagsEnd),
            (settings.Keys.Name, KeyBlock, settings.FlagsEnd),
        ];
        foreach (var (index, block) in blocks.Index())
        {
            if (block.Extent.End > block.Limit)
            {
                setup.Refuse(
                    block.Name, Invariant($"The {block.Extent.Length} bytes of {block.Name} run past the end of the memory."));
            }

            foreach (var other in blocks.Take(index).Where(other => other.Extent.Overlaps(block.Extent)))
            {
                setup.Refuse(block.Name,
                    Invariant($"{block.Name} overlaps the {other.Extent.Length} bytes of {other.Name}. Move one of them."));
            }
        }
    }
}
