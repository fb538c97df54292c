using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.GrafSyteco;

/// <summary>The controllers whose memory a panel reads and writes as their master.</summary>
internal enum Controller
{
    RequestResponse,
    Fx,
    S5,
    DigsyPlus,
}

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

    public bool Overlaps(Extent other) => Length > 0 && other.Length > 0 && Start < other.End && other.Start < End;
}

/// <summary>The settings that repeat the panel's project: where each block lies, in the controller's own terms.</summary>
internal sealed class ImageSettings
{
    public static readonly Setting<int> LedBytes = Setting.Number("led-bytes", 8, 0, 8, "Bytes of call flags for LEDs.");
    public static readonly Setting<int> PageBytes = Setting.Number("page-bytes", 8, 0, 32, "Bytes of call flags for pages.");
    public static readonly Setting<int> PriorityBytes =
        Setting.Number("priority-bytes", 8, 0, 32, "Bytes of call flags for priority pages.");
    public static readonly Setting<int> MessageBytes =
        Setting.Number("message-bytes", 16, 0, 32, "Bytes of call flags for messages.");
    public static readonly Setting<int> KeyBytes = Setting.Number("key-bytes", 8, 0, 8, "Bytes of key flags.");

    public static readonly Setting<TimeSpan> GatewayTimeout = Setting.Duration(
        "gateway-timeout", TimeSpan.FromSeconds(3), "How long the panel may take to empty the send buffer.");

    public static readonly Setting<TimeSpan> SilenceLimit = Setting.Duration(
        "silence-limit", TimeSpan.FromSeconds(3), "How long the panel may send nothing before it is offline. 0s waits for ever.");

    public static readonly Setting<TimeSpan> ScanEvery = Setting.Duration(
        "scan-every", TimeSpan.FromMilliseconds(100), "How often keys, status and the receive buffer are looked at.");

    public static readonly Setting<bool> SwapBytes = Setting.Switch(
        "swap-bytes", false, "On if the process image gives each word high byte first, as another device's registers do.");

    private const int FxRegisters = 0x1000;
    private const int FxRelays = 0x100;
    private const int DigsyFirstWord = 0x400;

    public ImageSettings(Controller controller)
    {
        Controller = controller;
        var isFx = controller == Controller.Fx;
        Bases =
        [
            .. ((string[])["actual-values", "set-points", "lower-limits", "upper-limits", "steps"]).Select((name, index) =>
                Place(name, 'D', isFx ? 100 + (256 * index) : 0x100 + (0x200 * index), $"handle 0 of {name}")),
        ];
        Status = Place("status", 'D', 0, "the status block");
        CallFlags = Place("call-flags", 'M', isFx ? 0 : 44, "the flags for LEDs, pages and messages");
        Keys = Place("keys", 'M', isFx ? 320 : 84, "the key flags");
    }

    public Controller Controller { get; }

    /// <summary>By <see cref="VariableKind"/>.</summary>
    public IReadOnlyList<Setting<int>> Bases { get; }

    public Setting<int> Status { get; }

    public Setting<int> CallFlags { get; }

    public Setting<int> Keys { get; }

    /// <summary>Whether we are the controller, rather than a guest in its process image.</summary>
    public bool IsServed => Controller is Controller.RequestResponse or Controller.Fx;

    public int WordsEnd => Controller == Controller.Fx ? FxRegisters + (2 * 8000) : ImageLayout.Size;

    public int FlagsEnd => Controller == Controller.Fx ? FxRelays + (1536 / 8) : ImageLayout.Size;

    public IReadOnlyList<Setting> All =>
    [
        PanelSettings.Model, PanelSettings.Variables, .. Bases, Status, CallFlags, Keys,
        LedBytes, PageBytes, PriorityBytes, MessageBytes, KeyBytes, GatewayTimeout, IsServed ? SilenceLimit : ScanEvery,
        .. Controller == Controller.DigsyPlus ? [SwapBytes] : Array.Empty<Setting>(),
    ];

    /// <summary>Where a setting's place lies in the image.</summary>
    public int ByteAddress(DeviceSetup setup, Setting<int> place) => Controller switch
    {
        Controller.Fx when place == CallFlags || place == Keys => FxRelays + (setup.Get(place) / 8),
        Controller.Fx => FxRegisters + (2 * setup.Get(place)),
        Controller.DigsyPlus => setup.Get(place) - DigsyFirstWord,
        _ => setup.Get(place),
    };

    private static int Aligned(int number, int step, string complaint) =>
        number % step == 0 ? number : throw MultidropException.Invalid(complaint);

    private Setting<int> Place(string name, char letter, int usual, string what) => Controller switch
    {
        Controller.Fx => new(name, usual, $"The {(letter == 'D' ? "register D" : "relay M")} of {what}.", text => Aligned(
            Values.ToInteger(text.Trim().TrimStart(letter, char.ToLowerInvariant(letter)), 0, letter == 'D' ? 7999 : 1535),
            letter == 'D' ? 1 : 8, "Flags begin at a relay whose number can be divided by 8.")),
        Controller.DigsyPlus => new(name, DigsyFirstWord + usual, $"The address of {what}; MW1 is 0x400.", text => Aligned(
            Values.ToInteger(text, DigsyFirstWord, ushort.MaxValue), 2,
            "A word has an even address: MW n is at 0x400 + 2 × (n - 1).")),
        _ => Setting.Number(name, usual, 0, ushort.MaxValue, $"The byte address of {what}."),
    };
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

    /// <summary>The page that the first flag calls.</summary>
    public int FirstPage => IsDigsy ? 1 : 0;

    /// <summary>Every controller has the low word first. Only the S5 has a word's high byte first.</summary>
    public ByteOrder Order => settings.Controller == Controller.S5 ? ByteOrder.Cdab : ByteOrder.Dcba;

    public int BaseOf(VariableKind kind) => bases[(int)kind];

    public Extent StatusWord(int word, int count = 1) => new(Status.Start + (2 * word), 2 * count);

    public bool IsReserved(Extent extent) => extent.Overlaps(Status) || extent.Overlaps(CallFlags) || extent.Overlaps(KeyBlock);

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
