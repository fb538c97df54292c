using Multidrop.Drivers;

namespace Multidrop.OmronNt;

[Operation("clear-display", Effect.RepeatableWrite, "Clears the display; the cursor and the character size stay.")]
internal sealed record ClearDisplay : Command;

[Operation("move-cursor", Effect.RepeatableWrite, "Puts the cursor at the bottom left dot of the next character.")]
internal sealed record MoveCursor(int X, int Y) : Command;

[Operation("set-character-size", Effect.RepeatableWrite, "Sets the size of the text printed next.")]
internal sealed record SetCharacterSize(CharacterSize Size) : Command;

[Operation("set-enlargement", Effect.RepeatableWrite, "Sets the enlargement of the text printed next.")]
internal sealed record SetEnlargement(Enlargement Enlargement) : Command;

[Operation("set-inverse", Effect.RepeatableWrite, "Has the text printed next shown inverse, or not.")]
internal sealed record SetInverse(bool On) : Command;

[Operation("set-flashing", Effect.RepeatableWrite, "Has the text printed next flash, or not.")]
internal sealed record SetFlashing(bool On) : Command;

[Operation("reset-attributes", Effect.RepeatableWrite, "Has the text printed next neither inverse nor flashing.")]
internal sealed record ResetAttributes : Command;

[Operation("print", Effect.UnrepeatableWrite, "Prints text at the cursor, which moves on.")]
internal sealed record Print(string Text) : Command;

[Operation("print-bytes", Effect.UnrepeatableWrite, "Prints the terminal's own codes, such as marks, at the cursor.")]
internal sealed record PrintBytes(byte[] Bytes) : Command;

[Operation("draw-polyline", Effect.RepeatableWrite, "Draws lines through 2 to 41 dots, each given as X:Y.")]
internal sealed record DrawPolyline(IReadOnlyList<Dot> Dots) : Command;

[Operation("draw-circle", Effect.RepeatableWrite, "Draws a circle.")]
internal sealed record DrawCircle(int X, int Y, int Radius) : Command;
