using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.GrafSyteco;

/// <summary>Has the panel print onto our own link, and gathers the text.</summary>
internal abstract record ReadPrintout : Operation<TelegramProtocol, string>
{
    protected abstract Telegram Build(PanelPrintTarget target);

    protected override void Check(TelegramProtocol device) => Build(PanelPrintTarget.Serial);

    protected override async ValueTask<string> RunAsync(TelegramProtocol device, Session session)
    {
        var request = Build(device.Route.PrintTarget);
        if (device.MayBePrinting)
            await device.SettleAsync(session);
        var printout = device.BeginPrintout();
        var isAsked = false;
        try
        {
            await device.SendAsync(session, request, Effect.Read);
            isAsked = true;
            await GatherAsync(device, session, printout);
        }
        catch (Exception failure)
            when (isAsked && failure is OperationCanceledException or MultidropException { Kind: ErrorKind.Timeout })
        {
            // Nobody wants the rest, which could fill the line for minutes.
            session.BeginCleanup();
            await device.SendAsync(session, PrintTelegrams.Cancel(request.Code), Effect.Read);
            throw;
        }
        finally
        {
            device.EndPrintout();
        }

        device.MayBePrinting = !printout.IsWhole;
        return printout.IsWhole ? printout.Text : throw new MultidropException(ErrorKind.BadFrame, Invariant(
            $"The text is incomplete: the panel counted {printout.Announced} blocks, and {printout.Blocks} came. Read it again."));
    }

    private static async ValueTask GatherAsync(TelegramProtocol device, Session session, Printout printout)
    {
        while (printout.Announced is null)
        {
            var blocks = printout.Blocks;
            bool HasMore() => printout.Blocks > blocks || printout.Announced is not null;
            if (!await session.WaitUntilAsync(HasMore, device.BlockTimeout))
            {
                throw new MultidropException(ErrorKind.Timeout, blocks == 0
                    ? "The panel sent no text. Check its power and wiring, and that its project keeps a log or statistics."
                    : Invariant($"The text broke off after {blocks} blocks."));
            }

            // A text that has outgrown its limit no longer counts as progress, so the deadline ends it.
            if (!printout.IsOverlong)
                session.ReportProgress(printout.Length, 0);
        }
    }
}

[Operation(
    "read-log", Effect.Read, "Reads the log as text: all of it, or from first-entry on; 0 goes on where the last printout ended.")]
internal sealed record ReadLog(
    PanelLogFilter Filter = PanelLogFilter.All, int Number = 0, int? FirstEntry = null, bool NumbersOnly = false) : ReadPrintout
{
    protected override Telegram Build(PanelPrintTarget target) =>
        PrintTelegrams.Log(Filter, Number, FirstEntry, NumbersOnly, target);
}

[Operation("read-statistics", Effect.Read, "Reads the statistics as text.")]
internal sealed record ReadStatistics(PanelStatisticsFilter Filter = PanelStatisticsFilter.All, int Number = 0) : ReadPrintout
{
    protected override Telegram Build(PanelPrintTarget target) => PrintTelegrams.Statistics(Filter, Number, target);
}

[Operation("print-log", Effect.UnrepeatableWrite, "Has the panel print its log.")]
internal sealed record PrintLog(
    PanelPrintTarget Target = PanelPrintTarget.Printer, PanelLogFilter Filter = PanelLogFilter.All, int Number = 0,
    int? FirstEntry = null, bool NumbersOnly = false) : PanelCommand
{
    public override Telegram Build(PanelModel model) => PrintTelegrams.Log(Filter, Number, FirstEntry, NumbersOnly, Target);
}

[Operation("print-statistics", Effect.UnrepeatableWrite, "Has the panel print its statistics.")]
internal sealed record PrintStatistics(
    PanelPrintTarget Target = PanelPrintTarget.Printer, PanelStatisticsFilter Filter = PanelStatisticsFilter.All, int Number = 0)
    : PanelCommand
{
    public override Telegram Build(PanelModel model) => PrintTelegrams.Statistics(Filter, Number, Target);
}

[Operation("cancel-log", Effect.RepeatableWrite, "Stops a printout of the log.")]
internal sealed record CancelLog : PanelCommand
{
    public override Telegram Build(PanelModel model) => PrintTelegrams.Cancel(Code.RequestProtocol);
}

[Operation("cancel-statistics", Effect.RepeatableWrite, "Stops a printout of the statistics.")]
internal sealed record CancelStatistics : PanelCommand
{
    public override Telegram Build(PanelModel model) => PrintTelegrams.Cancel(Code.RequestStatistic);
}

[Operation("erase-log", Effect.Destructive, "Erases the log.")]
internal sealed record EraseLog : PanelCommand
{
    public override Telegram Build(PanelModel model) => PrintTelegrams.Control(Code.RequestProtocol, PrintTelegrams.Clear);
}

[Operation("erase-statistics", Effect.Destructive, "Erases the statistics.")]
internal sealed record EraseStatistics : PanelCommand
{
    public override Telegram Build(PanelModel model) => PrintTelegrams.Control(Code.RequestStatistic, PrintTelegrams.Clear);
}

[Operation("log-variable", Effect.UnrepeatableWrite, "Adds a variable's present value to the log.")]
internal sealed record LogVariable(int Handle) : PanelCommand
{
    public override Telegram Build(PanelModel model)
    {
        Values.Require("handle", Handle, 0, Telegrams.HighestHandle);
        return PrintTelegrams.Control(Code.RequestProtocol, PrintTelegrams.LogVariable, Handle);
    }
}
