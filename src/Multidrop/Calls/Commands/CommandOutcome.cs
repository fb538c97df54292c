namespace Multidrop;

/// <summary>How a command has ended, as a history remembers it for a repetition.</summary>
/// <param name="Result">What it gave, as plain data.</param>
/// <param name="Error">Why it failed; null if it was done.</param>
public sealed record CommandOutcome(object? Result, MultidropException? Error);
