using System.Buffers.Binary;
using System.Text;
using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

// What the panel does with each frame and telegram of the host.
public sealed partial class GrafSytecoSimulator
{
    private const int MostKept = 1000;
    private const int SecondHalfOfPdo = 2000;

    private readonly List<PanelDrawing> drawings = [];
    private readonly List<AreaMove> moves = [];

    /// <summary>The last thousand shapes drawn since the start, oldest first.</summary>
    public IReadOnlyList<PanelDrawing> Drawings => Locked(drawings.ToArray);

    /// <summary>The last thousand shifts of an area since the start, oldest first.</summary>
    internal IReadOnlyList<AreaMove> AreaMoves => Locked(moves.ToArray);

    /// <summary>The last thousand characters that the host has typed.</summary>
    public string TypedText { get; private set; } = "";

    private static void Keep<T>(List<T> list, T item)
    {
        if (list.Count == MostKept)
            list.RemoveAt(0);
        list.Add(item);
    }

    private void HearCan(ReadOnlySpan<byte> bytes)
    {
        if (CanFrame.FromBytes(bytes) is not { IsExtended: false } frame || IsStarting())
            return;
        if (route.Unwrap(bytes, fromPanel: false) is { } telegram)
            Take(telegram);
        else if (node?.Hear(frame) == NmtCommand.ResetNode)
            Restart();
        else if (route.IsMaster && !frame.IsRemote)
            HearAsMaster(frame.Identifier, frame.Data.ToArray());
    }

    private void HearAsMaster(int identifier, byte[] data)
    {
        var sender = identifier & CanOpen.HighestNode;
        switch (identifier - sender, data)
        {
            case (CanOpen.Guarding, [0]) or (CanOpen.Emergency, []) when sender > 0:
                Emit(CanOpen.Command(NmtCommand.Start, sender));
                break;
            case (CanOpen.TransmitPdo, { Length: Telegram.Size }) when sender == route.Node:
                Take(Telegram.From(data));
                break;
            case (CanOpen.TransmitPdo, _):
                Array.Resize(ref data, Telegram.Size);
                this[identifier] = BinaryPrimitives.ReadInt32LittleEndian(data);
                this[identifier + SecondHalfOfPdo] = BinaryPrimitives.ReadInt32LittleEndian(data.AsSpan(4));
                break;
        }
    }

    private void Take(Telegram telegram)
    {
        var isAboutMemory = MemoryTelegrams.IsAboutMemory(telegram.Code);
        var isAdmitted = upload is not null
            ? isAboutMemory || telegram.Code == Code.Reset
            : node is not { State: not GrafSyteco.CanOpenState.Operational } || telegram.Code == Code.RequestMemoryRead;
        if (!isAdmitted || IsStarting())
            return;
        node?.LastReceived = telegram;
        Change(() =>
        {
            if (isAboutMemory)
                Transfer(telegram);
            else if (AnswerTo(telegram) is { } answer)
                Send(answer);
            else
                Obey(telegram);
        });
        Received?.Invoke(telegram.Padded().ToBytes());
    }

    private Telegram? AnswerTo(Telegram question) => question.Code switch
    {
        Code.RequestInternVariables when question.Word(1) is var handle and <= Telegrams.HighestHandle =>
            Telegram.WithValue(Code.ReportValue, handle, this[handle]),
        Code.RequestStatus => (StatusPart)question[1] switch
        {
            StatusPart.Device => Status.ToTelegram(),
            (StatusPart.LowKeys or StatusPart.HighKeys) and var part => Telegrams.Bitmap(part, 0, HeldKeys),
            (StatusPart.LowLeds or StatusPart.HighLeds) and var part => Telegrams.Bitmap(part, 0, Display.Leds),
            StatusPart.AlarmOutput => new(Code.ReportOutputState, IsAlarmOutputOn ? 1 : 0),
            _ => null,
        },
        Code.RequestVersion => Telegram.From([(byte)Code.ReportVersion, .. Encoding.Latin1.GetBytes(Version(question[1]))]),
        Code.RequestClock => ClockReport(Clock),
        Code.RequestRuntime when Seconds is var seconds =>
            new(Code.ReportRuntime, [.. Enumerable.Range(0, 5).Select(index => (int)(byte)(seconds >> (8 * index)))]),
        _ => null,
    };

    // The panel keeps two digits of the year.
    private static Telegram ClockReport(PanelClock clock) =>
        (clock with { Time = clock.Time.AddYears(2000 + (clock.Time.Year % 100) - clock.Time.Year) }).ToTelegram(Code.ReportClock);

    private string Version(int control) => control switch
    {
        0 => "B055SE0",
        1 => "O164A00",
        _ => string.Concat("D", UserData.PadRight(control + 4).AsSpan(control - 2, 6)),
    };

    private void Obey(Telegram telegram)
    {
        switch (telegram.Code)
        {
            case Code.Reset:
                StartUp(wasTold: true);
                break;
            case Code.RequestProtocol or Code.RequestStatistic:
                Print(telegram);
                break;
            case Code.RequestCursorPosition when telegram[1] <= 1:
                reportsCursor = telegram[1] == 1;
                Send(cursor.ToTelegram(Code.ReportCursorPosition));
                break;
            case Code.WriteCursorPosition
                when State is PanelState.Idle or (>= PanelState.ChoosingMenuItem and <= PanelState.EditingSteps):
                if (PanelCursor.From(telegram) is { Mode: not PanelCursorMode.None } target && Enum.IsDefined(target.Function))
                    cursor = target;
                break;
            case Code.MenuOn when telegram.Word(1) == Telegrams.NoMenu:
                CloseMenus(menus.Count);
                break;
            case Code.MenuOn:
                OpenMenu(telegram.Word(1));
                break;
            case Code.ExecuteMenu:
                Execute(telegram[1]);
                break;
            case Code.WriteKeycode when Model.TakesKeyCodes():
                TypedText = TypedText[Math.Max(0, TypedText.Length + 1 - MostKept)..] + (char)telegram[1];
                break;
            case Code.Draw when AreaMove.Is(telegram) && Model.IsAt():
                Keep(moves, AreaMove.From(telegram));
                break;
            case Code.Draw when PanelDrawing.From(telegram) is var drawing && drawing.Suits(Model):
                Keep(drawings, drawing);
                break;
            case Code.PageOn or Code.PrioPageOn when telegram.Word(1) == 0:
                break;
            default:
                Apply(telegram);
                break;
        }
    }

    private void OpenMenu(int page)
    {
        if (page is < 1 or > Telegrams.HighestNumber)
            return;
        Keep(menus, page);
        State = PanelState.ChoosingMenuItem;
    }

    private void CloseMenus(int count)
    {
        menus.RemoveRange(Math.Max(0, menus.Count - count), Math.Min(count, menus.Count));
        if (menus.Count == 0)
            (State, cursor) = (PanelState.Idle, new(PanelCursorMode.None));
    }

    /// <summary>Without a project there is nowhere for the arrows to go, so only ESC and ENTER act.</summary>
    private void Execute(int key)
    {
        var keys = MenuKeyNumbers;
        PanelMenuFunction? function = key == keys[0]
            ? PanelMenuFunction.Back
            : key == keys[^1] && cursor.Mode == PanelCursorMode.MenuItem ? cursor.Function : null;
        if (function is PanelMenuFunction.SendIndex or PanelMenuFunction.SendIndexAndCancelAll)
            ChooseMenuItem(cursor.Number);
        if (function is PanelMenuFunction.OpenPage or PanelMenuFunction.SaveAndOpenPage or PanelMenuFunction.DiscardAndOpenPage)
            OpenMenu(cursor.Number);
        else if (function is PanelMenuFunction.Back or PanelMenuFunction.CancelAll or PanelMenuFunction.SendIndexAndCancelAll)
            CloseMenus(function == PanelMenuFunction.Back ? 1 : menus.Count);
    }
}
