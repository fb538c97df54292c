namespace Multidrop;

/// <summary>Rows of text that an extension shows to people, such as its clients.</summary>
/// <param name="Title">What the rows are.</param>
/// <param name="Columns">The headings.</param>
/// <param name="Rows">A cell for each heading, in each row.</param>
public sealed record ExtensionTable(string Title, IReadOnlyList<string> Columns, IReadOnlyList<IReadOnlyList<string>> Rows);
