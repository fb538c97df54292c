using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>The controllers whose memory a panel reads and writes as their master.</summary>
internal enum Controller
{
    RequestResponse,
    Fx,
    S5,
    DigsyPlus,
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

    public static readonly Setting<TimeSpan> ClockLimit = Setting.Duration(
        "clock-limit", TimeSpan.FromSeconds(10),
        "How long the panel's clock may stand still in the status block before the panel is offline. 0s waits for ever.");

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
                Place(name, 'D', isFx ? 100 + (256 * index) : 0x100 + (0x200 * index), $"handle 0 of {name}", isBase: true)),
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
        .. Controller == Controller.DigsyPlus ? [SwapBytes, ClockLimit] : Array.Empty<Setting>(),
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

    private Setting<int> Place(string name, char letter, int usual, string what, bool isBase = false) => Controller switch
    {
        Controller.Fx => new(name, usual, $"The {(letter == 'D' ? "register D" : "relay M")} of {what}.", text => Aligned(
            Values.ToInteger(text.Trim().TrimStart(letter, char.ToLowerInvariant(letter)), 0, letter == 'D' ? 7999 : 1535),
            letter == 'D' ? 1 : 8, "Flags begin at a relay whose number can be divided by 8.")),
        // A base one word before MW1 makes each handle its word's number.
        Controller.DigsyPlus => new(name, DigsyFirstWord + usual, $"The address of {what}; MW1 is 0x400.", text => Aligned(
            Values.ToInteger(text, isBase ? DigsyFirstWord - 2 : DigsyFirstWord, ushort.MaxValue), 2,
            "A word has an even address: MW n is at 0x400 + 2 × (n - 1).")),
        _ => Setting.Number(name, usual, 0, ushort.MaxValue, $"The byte address of {what}."),
    };
}
