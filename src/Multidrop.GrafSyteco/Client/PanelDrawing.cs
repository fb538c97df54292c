using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>
/// What can be drawn. An ITS panel has the rectangle, and the next three only on special order. The values are those on the
/// wire.
/// </summary>
public enum PanelShape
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
public enum PanelLayer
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
public sealed record PanelDrawing(PanelShape Shape, int X1, int Y1, int X2 = 0, int Y2 = 0)
{
    private const int SetBit = 0x01;
    private const int BlinkBit = 0x02;
    private const int InverseBit = 0x08;
    private const int TopBit = 0x80;

    /// <summary>Clears the pixels instead of setting them.</summary>
    public bool Erases { get; init; }

    /// <summary>Makes the shape blink.</summary>
    public bool Blinks { get; init; }

    /// <summary>Shows the shape inverted.</summary>
    public bool IsInverse { get; init; }

    /// <summary>AT only: draws into the dynamic layer.</summary>
    public bool IsDynamic { get; init; }

    /// <summary>AT only: draws straight onto the screen, which is faster but covers other layers until the next redraw.</summary>
    public bool IsDirect { get; init; }

    internal static PanelDrawing From(Telegram telegram) => new(
        (PanelShape)(telegram[6] & ~TopBit), telegram[2], telegram[3], telegram[4], telegram[5])
    {
        Erases = (telegram[1] & SetBit) == 0,
        Blinks = (telegram[1] & BlinkBit) != 0,
        IsInverse = (telegram[1] & InverseBit) != 0,
        IsDynamic = (telegram[1] & TopBit) != 0,
        IsDirect = (telegram[6] & TopBit) != 0,
    };

    internal static int Pixels(string name, int value)
    {
        Values.Require(name, value, 0, byte.MaxValue);
        return value;
    }

    internal bool Suits(PanelModel model) =>
        Enum.IsDefined(Shape) && (model.IsAt() || (Shape <= PanelShape.Diamond && !IsDynamic && !IsDirect));

    internal Telegram ToTelegram(PanelModel model)
    {
        var shape = (int)Telegrams.Known(Shape) | (IsDirect ? TopBit : 0);
        var attribute = (Erases ? 0 : SetBit) | (Blinks ? BlinkBit : 0) | (IsInverse ? InverseBit : 0) | (IsDynamic ? TopBit : 0);
        return Suits(model)
            ? new(Code.Draw, attribute, Pixels("x1", X1), Pixels("y1", Y1), Pixels("x2", X2), Pixels("y2", Y2), shape)
            : throw MultidropException.Invalid(
                "An ITS panel has no filled shapes, pixels, layers or direct drawing. Check the setting model.");
    }
}
