using System.CommandLine;
using Multidrop.Cli.Flags;
using Multidrop.Cli.Importing;
using Multidrop.Cli.Printing;
using Multidrop.Drivers;

namespace Multidrop.Cli.Commands;

/// <summary>
/// Standard output is the list alone, so that it can be saved. All that is said about it goes to standard error.
/// </summary>
internal static class ImportCommand
{
    private static readonly Argument<string> File = new("FILE") { Description = "A CSV or TSV file, or an Excel workbook." };

    private static readonly Option<string> Driver =
        new("--driver") { HelpName = "D", Description = "The driver that the list is for.", Required = true };

    private static readonly Option<string> Table =
        new("--table") { HelpName = "hr|ir|coil|di", Description = "The Modbus table of rows that name none." };

    private static readonly Option<string> Numbering = new("--numbering")
    {
        HelpName = "wire|one-based|conventional",
        Description = "What the first holding register is called in the file: 0, 1 or 40001.",
    };

    private static readonly Option<string[]> Column = new("--column")
    {
        HelpName = "OURS=THEIRS",
        Description =
            $"Says which of the file's columns holds what; nothing after = leaves it out. May repeat. {ForeignColumns.Known}.",
    };

    private static readonly Option<string> Sheet =
        new("--sheet") { HelpName = "NAME", Description = "The workbook's sheet, if several hold a list." };

    public static Command Create() => Work.Command(
        "import", "Turn a maker's register list or another program's export into a tag list.",
        [File, Driver, Table, Numbering, Column, Sheet], call => Task.FromResult(Run(call)));

    private static int Run(Invocation call)
    {
        var parsed = call.Parsed;
        var driver = call.Toolbox.FindDriver(parsed.GetRequiredValue(Driver));
        var chosen = (parsed.GetValue(Column) ?? []).Select(text => CommonFlags.Pair(text, "OURS=THEIRS")).ToList();
        var columns = ForeignColumns.Find(ForeignSheet.Read(parsed.GetRequiredValue(File)), parsed.GetValue(Sheet), chosen);
        var notes = new ImportNotes();
        var check = new RowCheck(call.Toolbox, driver);
        var places = check.IsModbus ? new ModbusPlaces(parsed.GetValue(Table), parsed.GetValue(Numbering), notes) : null;
        if (places is null && (parsed.GetValue(Table) ?? parsed.GetValue(Numbering)) is not null)
        {
            throw MultidropException.Invalid(
                $"--table and --numbering are for Modbus. The addresses of {driver.Name} are taken as they are.");
        }

        var rows = new ListImport(columns, places, check, notes).Convert();
        call.Output.Result(new { Tags = rows, Notes = notes.Assumptions, notes.Skipped }, OurList.Lines(rows));
        foreach (var line in call.Output.IsJson ? [] : notes.Assumptions.Concat(notes.Skipped))
            call.Warn(Values.Printable(line));
        if (!call.Output.IsJson)
            call.Warn($"{PlainText.Count(rows.Count, "tag")} taken, {PlainText.Count(notes.Skipped.Count, "row")} left out.");
        return notes.Skipped.Count == 0 ? ExitStatus.Done : ExitStatus.Failed;
    }
}
