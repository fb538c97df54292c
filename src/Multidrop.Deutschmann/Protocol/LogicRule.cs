namespace Multidrop.Deutschmann;

/// <summary>Where an operand of a logic rule comes from.</summary>
internal enum LogicSource
{
    /// <summary>An output as its cams alone would switch it.</summary>
    Cam,

    /// <summary>A hardware input.</summary>
    Input,

    /// <summary>A marker.</summary>
    Marker,

    /// <summary>A bit of the shift register.</summary>
    Shift,
}

/// <summary>How an operand is joined to those before it.</summary>
internal enum LogicLink
{
    /// <summary>Not at all: the first operand.</summary>
    None,

    /// <summary><c>or</c>.</summary>
    Or,

    /// <summary><c>and</c>.</summary>
    And,

    /// <summary><c>or not</c>.</summary>
    OrNot,

    /// <summary><c>and not</c>.</summary>
    AndNot,
}

/// <summary>One operand of a logic rule.</summary>
/// <param name="Source">Where it comes from.</param>
/// <param name="Number">Which one, counted from 1 whatever the wire does.</param>
/// <param name="Link">How it is joined to those before it.</param>
internal sealed record LogicOperand(LogicSource Source, int Number, LogicLink Link = LogicLink.None);

/// <summary>What switches an output or a marker. Users see it as <see cref="LogicText"/>.</summary>
/// <param name="Target">The output or marker, 1 to 31.</param>
/// <param name="Operands">One to four.</param>
internal sealed record LogicRule(int Target, IReadOnlyList<LogicOperand> Operands)
{
    /// <summary>Whether <see cref="Target"/> is a marker rather than an output.</summary>
    public bool IsMarker { get; init; }

    /// <summary>Whether the result is inverted.</summary>
    public bool IsInverted { get; init; }

    /// <summary>Whether the first operand triggers on its falling edge rather than its rising one.</summary>
    public bool OnFallingEdge { get; init; }

    /// <summary>The delay of switching off, 0 to 255, in a unit that the profile does not name.</summary>
    public int OffDelay { get; init; }
}
