using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>What can be drawn. An ITS panel has the rectangle, and the next three only on special order.</summary>
public enum Shape
{
    /// <summary>From the upper left corner at point 1 to the lower right one at point 2. An AT panel draws its outline.</summary>
    Rectangle,

    /// <summary>From point 1 to point 2.</summary>
    Line,

    /// <summary>The outline around point 1, with the radius X2.</summary>
    Circle,

    /// <summary>Only on special order.</summary>
    Diamond,

    /// <summary>From the upper left corner at point 1 to the lower right one at point 2.</summary>
    FilledRectangle,

    /// <summary>Around point 1, with the radius X2.</summary>
    Disc,

    /// <summary>At point 1.</summary>
    Pixel,

    /// <summary>Around point 1, with the radii X2 and Y2.</summary>
    FilledEllipse,
}

/// <summary>The four layers of an AT panel's screen.</summary>
public enum DrawingLayer
{
    /// <summary>The background.</summary>
    Static,

    /// <summary>What blinks in the background.</summary>
    StaticBlinking,

    /// <summary>The layer of changing content.</summary>
    Dynamic,

    /// <summary>What blinks in that layer.</summary>
    DynamicBlinking,
}

/// <summary>A shape on the screen. Coordinates are pixels, 0 to 255.</summary>
/// <param name="Shape">What is drawn, and what the points mean.</param>
/// <param name="X1">Point 1, from the left.</param>
/// <param name="Y1">Point 1, from the top.</param>
/// <param name="X2">Point 2, or a radius.</param>
/// <param name="Y2">Point 2, or an ellipse's vertical radius.</param>
public sealed record Drawing(Shape Shape, int X1, int Y1, int X2 = 0, int Y2 = 0)
{
    private const int SetBit = 0x01;
    private const int BlinkBit = 0x02;
    private const int InverseBit = 0x08;
    private const int TopBit = 0x80;

    /// <summary>Clears the pixels instead of setting them.</summary>
    public bool Erase { get; init; }

    /// <summary>Makes the shape blink.</summary>
    public bool Blink { get; init; }

    /// <summary>Shows the shape inverted.</summary>
    public bool Inverse { get; init; }

    /// <summary>AT only: draws into the dynamic layer.</summary>
    public bool Dynamic { get; init; }

    /// <summary>AT only: draws straight onto the screen, which is faster but covers other layers until the next redraw.</summary>
    public bool Direct { get; init; }

    internal static Drawing From(Telegram telegram) => new(
        (Shape)(telegram[6] & ~TopBit), telegram[2], telegram[3], telegram[4], telegram[5])
    {
        Erase = (telegram[1] & SetBit) == 0,
        Blink = (telegram[1] & BlinkBit) != 0,
        Inverse = (telegram[1] & InverseBit) != 0,
        Dynamic = (telegram[1] & TopBit) != 0,
        Direct = (telegram[6] & TopBit) != 0,
    };

    internal static int Pixels(string name, int value)
    {
        Values.Require(name, value, 0, byte.MaxValue);
        return value;
    }

    internal bool Suits(PanelModel model) =>
        Enum.IsDefined(Shape) && (model.IsAt() || (Shape <= Shape.Diamond && !Dynamic && !Direct));

    internal Telegram ToTelegram(PanelModel model)
    {
        var shape = (int)Telegrams.Known(Shape) | (Direct ? TopBit : 0);
        var attribute = (Erase ? 0 : SetBit) | (Blink ? BlinkBit : 0) | (Inverse ? InverseBit : 0) | (Dynamic ? TopBit : 0);
        return Suits(model)
            ? new(Code.Draw, attribute, Pixels("x1", X1), Pixels("y1", Y1), Pixels("x2", X2), Pixels("y2", Y2), shape)
            : throw MultidropException.Invalid(
                "An ITS panel has no filled shapes, pixels, layers or direct drawing. Check the setting model.");
    }
}

/// <summary>A shift of part of an AT panel's screen, as for a scrolling trend. All figures are pixels, 0 to 255.</summary>
/// <param name="FromX">The area's left edge.</param>
/// <param name="FromY">Its upper edge.</param>
/// <param name="ToX">Where the left edge goes.</param>
/// <param name="ToY">Where the upper edge goes.</param>
/// <param name="Width">Its width.</param>
/// <param name="Height">Its height.</param>
/// <param name="Layer">The layer that moves.</param>
public sealed record AreaMove(
    int FromX, int FromY, int ToX, int ToY, int Width, int Height, DrawingLayer Layer = DrawingLayer.Static)
{
    private const int FirstShape = 8;

    internal static bool Is(Telegram telegram) => (telegram[6] & 0x7F) is >= FirstShape and < FirstShape + 4;

    internal static AreaMove From(Telegram telegram) =>
        new(telegram[2], telegram[3], telegram[4], telegram[5], telegram[1], telegram[7], (DrawingLayer)(telegram[6] & 3));

    internal Telegram ToTelegram(PanelModel model) => model.IsAt()
        ? new(
            Code.Draw, Drawing.Pixels("width", Width), Drawing.Pixels("from-x", FromX), Drawing.Pixels("from-y", FromY),
            Drawing.Pixels("to-x", ToX), Drawing.Pixels("to-y", ToY), FirstShape + (int)Telegrams.Known(Layer),
            Drawing.Pixels("height", Height))
        : throw MultidropException.Invalid(
            "Only the AT series can move an area. If this is an AT panel, correct the setting model.");
}
