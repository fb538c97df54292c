namespace Multidrop.OmronNt;

/// <summary>
/// What the host has drawn on a simulated display. The fonts are not published, so it keeps a list rather than dots.
/// </summary>
internal sealed class Canvas(Model model, TerminalText text)
{
    private const int MostFigures = 1000;

    public DisplayDot Cursor { get; private set; } = new(0, 15);

    public CharacterStyle Style { get; private set; }

    public Queue<string> Figures { get; } = [];

    private (int Width, int Height) Cell
    {
        get
        {
            var (wide, high) = Style.Enlargement switch
            {
                CharacterEnlargement.None => (1, 1),
                CharacterEnlargement.Tall => (1, 2),
                CharacterEnlargement.Wide => (2, 1),
                var both => ((int)both - 1, (int)both - 1),
            };
            return (8 * wide, (Style.Size == CharacterSize.Half ? 8 : 16) * high);
        }
    }

    public void ChangeScreen()
    {
        Figures.Clear();
        Style = Style with { Size = CharacterSize.Normal };
    }

    public void Run(EscMessage command)
    {
        Style = command.Code switch
        {
            Esc.Size => Style with { Size = (CharacterSize)command[0] },
            Esc.Enlarge => Style with { Enlargement = (CharacterEnlargement)command[0] },
            Esc.PlainText => Style with { IsInverse = false, IsFlashing = false },
            Esc.InverseOn or Esc.InverseOff => Style with { IsInverse = command.Code == Esc.InverseOn },
            Esc.FlashingOn or Esc.FlashingOff => Style with { IsFlashing = command.Code == Esc.FlashingOn },
            _ => Style,
        };
        switch (command.Code)
        {
            case Esc.Cursor:
                Cursor = new(command[0], command[1]);
                break;
            case Esc.Clear:
                Figures.Clear();
                break;
            case Esc.Print:
                Add($"text {Cursor} {text.Decode(command.Data)}");
                Advance(command.Data.Length);
                break;
            case Esc.Polyline:
                var dots = command.Numbers.Skip(1).Chunk(2).Select(pair => new DisplayDot(pair[0], pair[1]));
                Add($"polyline {string.Join(',', dots)}");
                break;
            case Esc.Circle:
                Add($"circle {new DisplayDot(command[0], command[1])} {command[2]}");
                break;
        }
    }

    /// <summary>Text wraps to the next line, and from the last line to the top.</summary>
    private void Advance(int characters)
    {
        var (width, height) = Cell;
        for (var i = 0; i < characters; i++)
        {
            Cursor = Cursor.X + (2 * width) <= model.Width
                ? Cursor with { X = Cursor.X + width }
                : new(0, Cursor.Y + height < model.Height ? Cursor.Y + height : height - 1);
        }
    }

    private void Add(string figure)
    {
        if (Figures.Count == MostFigures)
            Figures.Dequeue();
        Figures.Enqueue(figure);
    }
}
