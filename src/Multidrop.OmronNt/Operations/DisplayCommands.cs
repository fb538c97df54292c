using Multidrop.Drivers;

namespace Multidrop.OmronNt;

[Operation("clear-display", Effect.RepeatableWrite, "Clears the display; the cursor and the character size stay.")]
internal sealed record ClearDisplay : Command;

[Operation("move-cursor", Effect.RepeatableWrite, "Puts the cursor at the bottom left dot of the next character.")]
internal sealed record MoveCursor(int X, int Y) : Command;

[Operation("write-character-size", Effect.RepeatableWrite, "Sets the size of the text written next.")]
internal sealed record WriteCharacterSize(CharacterSize Size) : Command;

[Operation("write-enlargement", Effect.RepeatableWrite, "Sets the enlargement of the text written next.")]
internal sealed record WriteEnlargement(CharacterEnlargement Enlargement) : Command;

[Operation("write-inverse", Effect.RepeatableWrite, "Has the text written next shown inverse, or not.")]
internal sealed record WriteInverse(bool On) : Command;

[Operation("write-flashing", Effect.RepeatableWrite, "Has the text written next flash, or not.")]
internal sealed record WriteFlashing(bool On) : Command;

[Operation("reset-attributes", Effect.RepeatableWrite, "Has the text written next neither inverse nor flashing.")]
internal sealed record ResetAttributes : Command;

[Operation("write-text", Effect.UnrepeatableWrite, "Writes text at the cursor, which moves on.")]
internal sealed record WriteText(string Text) : Command;

[Operation("write-text-bytes", Effect.UnrepeatableWrite, "Writes the terminal's own codes, such as marks, at the cursor.")]
internal sealed record WriteTextBytes(byte[] Bytes) : Command;

[Operation("draw-polyline", Effect.RepeatableWrite, "Draws lines through 2 to 41 dots, each given as X:Y.")]
internal sealed record DrawPolyline(IReadOnlyList<DisplayDot> Dots) : Command;

[Operation("draw-circle", Effect.RepeatableWrite, "Draws a circle.")]
internal sealed record DrawCircle(int X, int Y, int Radius) : Command;
