namespace Multidrop.OmronNt;

/// <summary>How the text written next will look.</summary>
/// <param name="Size">Its size before enlargement.</param>
/// <param name="Enlargement">Its enlargement.</param>
/// <param name="IsInverse">Whether it is inverse.</param>
/// <param name="IsFlashing">Whether it flashes.</param>
public readonly record struct CharacterStyle(
    CharacterSize Size, CharacterEnlargement Enlargement, bool IsInverse, bool IsFlashing);
