using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.GrafSyteco;

/// <summary>What a simulated panel shows, and what its operator can do, whichever protocol it speaks.</summary>
public abstract class GrafSytecoPanelSimulator : Simulator, ISimulatedMemory
{
    private readonly Dictionary<int, int> variables = [];
    private PanelState state = PanelState.Idle;
    private (DateTime Time, DayOfWeek Weekday, long SetAt) clock;

    private protected GrafSytecoPanelSimulator(DeviceSetup setup, TimeProvider time)
        : base(time)
    {
        Model = setup.Get(PanelSettings.Model);
        var now = time.GetLocalNow().DateTime;
        clock = (now, now.DayOfWeek, time.GetTimestamp());
    }

    /// <summary>The device's <c>model</c>.</summary>
    public PanelModel Model { get; }

    /// <summary>How long the panel waits before each frame that it sends.</summary>
    public TimeSpan ReplyDelay { get; set; }

    /// <summary>The page and message on the screen, the menu keys held, and the state.</summary>
    public PanelStatus Status => Locked(() => new PanelStatus(ShownPage, Display.Message, HeldMenuKeys(), state));

    /// <summary>The active pages, oldest first.</summary>
    public IReadOnlyList<int> Pages => Locked(() => Display.Pages.ToArray());

    /// <summary>The active priority pages, oldest first.</summary>
    public IReadOnlyList<int> PriorityPages => Locked(() => Display.PriorityPages.ToArray());

    /// <summary>The active messages, oldest first.</summary>
    public IReadOnlyList<int> Messages => Locked(() => Display.Messages.ToArray());

    /// <summary>The LEDs that are on.</summary>
    public IReadOnlyList<int> Leds => Locked(() => Telegrams.Positions(Display.Leds));

    /// <summary>Whether the alarm output is on.</summary>
    public bool IsAlarmOutputOn => Locked(() => Display.AlarmOutput);

    /// <summary>What the operator is doing.</summary>
    public PanelState State
    {
        get => Locked(() => state);
        set => Change(() => state = value);
    }

    /// <summary>The clock, which runs.</summary>
    public PanelClock Clock
    {
        get => Locked(() =>
        {
            var now = clock.Time + Time.GetElapsedTime(clock.SetAt);
            var weekday = (DayOfWeek)(((int)clock.Weekday + (now.Date - clock.Time.Date).Days) % 7);
            return new PanelClock(now.AddTicks(-(now.Ticks % TimeSpan.TicksPerSecond)), weekday);
        });
        set => Change(() => clock = (value.Time, value.Weekday, Time.GetTimestamp()));
    }

    private protected Display Display { get; set; } = new();

    private protected ulong HeldKeys { get; private set; }

    private protected virtual int ShownPage => Display.Page;

    private protected int[] MenuKeyNumbers => Display.Parameter(Parameters.MenuKeys) is { Length: > 0 } chosen
        ? [.. chosen.Select(key => (int)key)]
        : [.. PanelKeys.Menu.Select(ParseKey)];

    /// <summary>
    /// What the panel holds at an address of its driver, in the type that a tag there has. Setting <c>page</c>, <c>message</c>,
    /// <c>state</c> or a key is the operator's doing, and reaches the host as such.
    /// </summary>
    /// <exception cref="MultidropException">The address is wrong or cannot be set, or the value does not fit.</exception>
    public object this[string address]
    {
        get => Locked(() => Peek(address) switch
        {
            { Value: { } value } => value,
            var bad => throw bad.Error ?? MultidropException.Invalid($"'{address}' has no value."),
        });
        set => Change(() => Poke(address, value));
    }

    /// <summary>The 32 bits of the variable with a handle; 0 until it is set.</summary>
    internal int this[int handle]
    {
        get => Locked(() => variables.GetValueOrDefault(handle));
        set => Change(() => variables[handle] = value);
    }

    /// <summary>The data bytes that the host last gave the parameter with a number from 0 to 15; none since a restart.</summary>
    public byte[] ReadParameter(int number) => Locked(() => Display.Parameter(number));

    /// <summary>Presses a key and holds it. <see cref="PanelKeys"/> has the numbers.</summary>
    public void PressKey(int key) => MoveKey(key, isPressed: true);

    /// <summary>Presses a key and holds it, by a name such as <c>f1</c> or <c>enter</c>.</summary>
    public void PressKey(string key) => PressKey(ParseKey(key));

    /// <summary>Lets a key go.</summary>
    public void ReleaseKey(int key) => MoveKey(key, isPressed: false);

    /// <summary>Lets a key go, by its name.</summary>
    public void ReleaseKey(string key) => ReleaseKey(ParseKey(key));

    /// <summary>
    /// Cuts the power for a moment. Pages, messages, LEDs and parameters go; the clock and what is stored in the panel stay.
    /// </summary>
    public void Restart() => Change(PowerUp);

    private protected abstract void PowerUp();

    private protected virtual int ParseKey(string key) => PanelKeys.Parse(Model, key);

    private protected abstract Reading Peek(string address);

    /// <summary>Sets the addresses that every protocol has.</summary>
    private protected virtual void Poke(string address, object value)
    {
        switch (Address.Parse(address).Location.Split(':'))
        {
            case ["page"]:
                Display.BringUp(Code.PageOn, Values.ToInteger(value, 0, Telegrams.HighestNumber));
                break;
            case ["message"]:
                Display.BringUp(Code.MessageOn, Values.ToInteger(value, 0, Telegrams.HighestNumber));
                break;
            case ["state"]:
                state = (PanelState)Values.ToInteger(value, (int)PanelState.Idle, (int)PanelState.BrowsingStatistics);
                break;
            case ["key", var key]:
                MoveKey(ParseKey(key), Values.ToBoolean(value));
                break;
            case ["led", var led]:
                Apply(Telegrams.Led(Values.ToInteger(led, 1, Telegrams.Leds), Values.ToBoolean(value)));
                break;
            case ["clock"]:
                Clock = PanelClock.Parse(value);
                break;
            default:
                throw MultidropException.Invalid($"The panel works out '{address}' by itself, so it cannot be set.");
        }
    }

    private protected abstract void OnKey(int key, bool isPressed);

    /// <summary>Runs a step under the gate, and lets the panel tell the host what has changed.</summary>
    private protected virtual void Change(Action step)
    {
        lock (Gate)
            step();
    }

    private protected T Locked<T>(Func<T> read)
    {
        lock (Gate)
            return read();
    }

    /// <summary>Carries out the telegrams that reach a panel by every protocol.</summary>
    internal void Apply(Telegram telegram)
    {
        if (telegram.Code == Code.SetValue && telegram.Word(1) <= Telegrams.HighestHandle)
            variables[telegram.Word(1)] = telegram.Value;
        else if (telegram.Code == Code.WriteClock && PanelClock.From(telegram) is { } set)
            Clock = set;
        else
            Display.Apply(telegram, Model);
    }

    private PanelMenuKeys HeldMenuKeys() => (PanelMenuKeys)MenuKeyNumbers
        .Select((key, index) => (int)((HeldKeys >> (PanelKeys.PositionOf(key) - 1)) & 1) << (index + 1))
        .Sum();

    private void MoveKey(int key, bool isPressed) => Change(() =>
    {
        var bit = 1UL << (PanelKeys.PositionOf(ParseKey(Values.Format(key))) - 1);
        if ((HeldKeys & bit) != 0 == isPressed)
            return;
        HeldKeys ^= bit;
        OnKey(key, isPressed);
    });
}
