namespace Multidrop.GrafSyteco;

/// <summary>A shift of part of an AT panel's screen, as for a scrolling trend. All figures are pixels, 0 to 255.</summary>
internal sealed record AreaMove(
    int FromX, int FromY, int ToX, int ToY, int Width, int Height, PanelLayer Layer = PanelLayer.Static)
{
    private const int FirstShape = 8;

    public static bool Is(Telegram telegram) => (telegram[6] & 0x7F) is >= FirstShape and < FirstShape + 4;

    public static AreaMove From(Telegram telegram) =>
        new(telegram[2], telegram[3], telegram[4], telegram[5], telegram[1], telegram[7], (PanelLayer)(telegram[6] & 3));

    public Telegram ToTelegram(PanelModel model) => model.IsAt()
        ? new(
            Code.Draw, PanelDrawing.Pixels("width", Width),
            PanelDrawing.Pixels("from-x", FromX), PanelDrawing.Pixels("from-y", FromY),
            PanelDrawing.Pixels("to-x", ToX), PanelDrawing.Pixels("to-y", ToY), FirstShape + (int)Telegrams.Known(Layer),
            PanelDrawing.Pixels("height", Height))
        : throw MultidropException.Invalid(
            "Only the AT series can move an area. If this is an AT panel, correct the setting model.");
}
