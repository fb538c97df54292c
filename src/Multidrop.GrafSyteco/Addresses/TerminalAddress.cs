using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>What an address of a terminal names.</summary>
internal enum TerminalPart
{
    Status,
    Row,
    Column,
    Text,
}

/// <summary>An address of a terminal. Only text has a row and a column.</summary>
internal sealed record TerminalAddress(TerminalPart Part, int Row = 0, int Column = 0)
{
    public static TerminalAddress Parse(string text) => Address.Parse(text) switch
    {
        { IsBare: true, Location: "status" } => new(TerminalPart.Status),
        { IsBare: true, Location: "row" } => new(TerminalPart.Row),
        { IsBare: true, Location: "column" } => new(TerminalPart.Column),
        { IsBare: true, Location: var place } when place.Split(':') is ["at", var row, var column] => new(
            TerminalPart.Text,
            Values.ToInteger(row, 1, TerminalSequence.Rows),
            Values.ToInteger(column, 1, TerminalSequence.Columns)),
        _ => throw MultidropException.Invalid(
            $"'{text}' is not an address of a terminal. Read status, row or column, or write at:ROW:COLUMN."),
    };
}
