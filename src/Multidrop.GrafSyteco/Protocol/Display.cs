namespace Multidrop.GrafSyteco;

/// <summary>
/// What a host's telegrams leave behind in a panel, and a restart wipes. The simulators keep it as their state, and the driver
/// as what to restore.
/// </summary>
internal sealed class Display
{
    private readonly SortedDictionary<int, Telegram> parameters = [];
    private readonly List<int> pages = [];
    private readonly List<int> priorityPages = [];
    private readonly List<int> messages = [];

    public IReadOnlyList<int> Pages => pages;

    public IReadOnlyList<int> PriorityPages => priorityPages;

    public IReadOnlyList<int> Messages => messages;

    public ulong Leds { get; private set; }

    public bool ReportsStatus { get; private set; } = true;

    public int Page => priorityPages is [.., var urgent] ? urgent : pages.LastOrDefault();

    public int Message => messages.LastOrDefault();

    public bool AlarmOutput => Parameter(Parameters.AlarmOutput) is [1];

    /// <summary>A parameter's data bytes; none if it has not been written.</summary>
    public byte[] Parameter(int number) =>
        parameters.TryGetValue(number, out var telegram) ? telegram.Padded().ToBytes()[2..(2 + Parameters.DataLength(number))] : [];

    public static ulong LedsAfter(ulong leds, Telegram telegram)
    {
        var (number, shift) = (telegram[2], 8 * telegram[2]);
        var (group, mask) = number < 8 ? (0xFFUL << shift, (ulong)telegram[3] << shift) : (0, 0);
        var one = number is >= 1 and <= Telegrams.Leds ? 1UL << (number - 1) : 0;
        return (LedCommand)telegram[1] switch
        {
            LedCommand.AllOff => 0,
            LedCommand.And => leds & (~group | mask),
            LedCommand.Or => leds | mask,
            LedCommand.Assign => (leds & ~group) | mask,
            LedCommand.On => leds | one,
            LedCommand.Off => leds & ~one,
            _ => leds,
        };
    }

    /// <summary>Takes any telegram of the host, and ignores those that leave nothing behind or are out of range.</summary>
    public void Apply(Telegram telegram, PanelModel model)
    {
        var number = telegram.Word(1);
        switch (telegram.Code)
        {
            case Code.PageOn or Code.PrioPageOn or Code.MessageOn when number <= Telegrams.HighestNumber:
                var stack = telegram.Code switch { Code.PageOn => pages, Code.PrioPageOn => priorityPages, _ => messages };
                if (!stack.Contains(number) && (number > 0 || stack != messages))
                    stack.Add(number);
                break;
            case Code.PageOff:
                pages.Remove(number);
                priorityPages.Remove(number);
                break;
            case Code.MessageOff:
                messages.Remove(number);
                break;
            case Code.SetLed:
                Leds = LedsAfter(Leds, telegram);
                break;
            case Code.WriteParam when Parameters.IsValid(model, telegram):
                parameters[telegram[1]] = telegram;
                break;
            case Code.EnableReportStatus or Code.DisableReportStatus:
                ReportsStatus = telegram.Code == Code.EnableReportStatus;
                break;
        }
    }

    /// <summary>Takes a telegram that may or may not have arrived. Only what holds in both cases is kept.</summary>
    public void Doubt(Telegram telegram, PanelModel model)
    {
        if (telegram.Code is Code.PageOff or Code.MessageOff)
            Apply(telegram, model);
        else if (telegram.Code == Code.SetLed)
            Leds &= LedsAfter(Leds, telegram);
        else if (telegram.Code == Code.WriteParam && parameters.GetValueOrDefault(telegram[1]) != telegram)
            parameters.Remove(telegram[1]);
    }

    /// <summary>Puts a page or message on the screen whatever was there, as leafing does. 0 takes all of them away.</summary>
    public void BringUp(Code call, int number)
    {
        var stack = call == Code.MessageOn ? messages : pages;
        if (stack == pages)
            priorityPages.Clear();
        stack.RemoveAll(active => active == number || number == 0);
        if (number > 0)
            stack.Add(number);
    }

    /// <summary>
    /// The telegrams that bring a freshly started panel to this state. A buzzer's signal belongs to its moment.
    /// </summary>
    public List<Telegram> Replay() =>
    [
        .. ReportsStatus ? [] : (Telegram[])[new(Code.DisableReportStatus)],
        .. parameters.Values.Where(telegram => telegram[1] != Parameters.Buzzer),
        .. from number in Enumerable.Range(0, 8)
           let mask = (byte)(Leds >> (8 * number))
           where mask != 0
           select Telegrams.LedGroup(number, mask, LedMaskMode.Assign),
        .. pages.Select(page => Telegram.WithNumber(Code.PageOn, page)),
        .. priorityPages.Select(page => Telegram.WithNumber(Code.PrioPageOn, page)),
        .. messages.Select(message => Telegram.WithNumber(Code.MessageOn, message)),
    ];
}
