using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

[Operation("show-menu", Effect.UnrepeatableWrite, "Opens a page as a menu, with the cursor on an item or set point.")]
internal sealed record ShowMenu(int Page) : PanelCommand
{
    public override Telegram Build(PanelModel model) => Telegrams.Page(Code.MenuOn, Page);
}

[Operation("hide-menus", Effect.RepeatableWrite, "Leaves all menus.")]
internal sealed record HideMenus : PanelCommand
{
    public override Telegram Build(PanelModel model) => Telegram.WithNumber(Code.MenuOn, Telegrams.NoMenu);
}

[Operation("press-key", Effect.UnrepeatableWrite, "Works a menu as a key would, given by its number or a name such as enter.")]
internal sealed record PressKey(string Key) : PanelCommand
{
    public override Telegram Build(PanelModel model) => new(Code.ExecuteMenu, PanelKeys.Parse(model, Key));
}

[Operation("move-cursor", Effect.RepeatableWrite, "Puts the cursor on a cell, a set point or a menu item, if the page has it.")]
internal sealed record MoveCursor(
    PanelCursorMode Mode, int Column = 0, int Row = 0, int Number = 0, PanelMenuFunction Function = PanelMenuFunction.OpenPage)
    : PanelCommand
{
    public override Telegram Build(PanelModel model) => Mode == PanelCursorMode.None
        ? throw MultidropException.Invalid("The cursor cannot be taken away. Give the mode cell, set-point or menu-item.")
        : new PanelCursor(Mode, Column, Row, Number, Function).ToTelegram(Code.WriteCursorPosition);
}

[Operation(
    "draw-shape", Effect.UnrepeatableWrite, "Draws or erases a shape. A circle's radius is x2, an ellipse's radii are x2 and y2.")]
internal sealed record DrawShape(
    PanelShape Shape, int X1, int Y1, int X2 = 0, int Y2 = 0,
    bool Erase = false, bool Blink = false, bool Inverse = false, bool Dynamic = false, bool Direct = false) : PanelCommand
{
    public override Telegram Build(PanelModel model) =>
        new PanelDrawing(Shape, X1, Y1, X2, Y2)
        {
            Erases = Erase,
            Blinks = Blink,
            IsInverse = Inverse,
            IsDynamic = Dynamic,
            IsDirect = Direct,
        }.ToTelegram(model);
}

[Operation("move-area", Effect.UnrepeatableWrite, "Shifts part of an AT panel's screen.")]
internal sealed record MoveArea(
    int FromX, int FromY, int ToX, int ToY, int Width, int Height, PanelLayer Layer = PanelLayer.Static)
    : PanelCommand
{
    public override Telegram Build(PanelModel model) =>
        new AreaMove(FromX, FromY, ToX, ToY, Width, Height, Layer).ToTelegram(model);
}

[Operation("type-text", Effect.UnrepeatableWrite, "Types ASCII characters as a keyboard would, on an ITS 7x or AT panel.")]
internal sealed record TypeText(string Text) : Operation<TelegramProtocol, Done>
{
    protected override void Check(TelegramProtocol device)
    {
        if (!device.Model.TakesKeyCodes())
            throw MultidropException.Invalid("Only the ITS 7x and AT models take typed characters. Check the setting model.");
        if (Text.Length is 0 or > byte.MaxValue || !Text.All(char.IsAscii))
            throw MultidropException.Invalid("The text must be 1 to 255 ASCII characters.");
    }

    protected override async ValueTask<Done> RunAsync(TelegramProtocol device, Session session)
    {
        for (var i = 0; i < Text.Length; i++)
        {
            await device.SendAsync(session, new(Code.WriteKeycode, Text[i], 0), Effect.UnrepeatableWrite);
            session.ReportProgress(i + 1, Text.Length);
        }

        return default;
    }
}

[Operation("restore-display", Effect.RepeatableWrite, "Sends the remembered parameters, LEDs, pages and messages again.")]
internal sealed record RestoreDisplay : Operation<TelegramProtocol, Done>
{
    protected override async ValueTask<Done> RunAsync(TelegramProtocol device, Session session)
    {
        await device.RestoreAsync(session);
        return default;
    }
}
