using System.Globalization;
using Multidrop.Drivers;

namespace Multidrop.Cli.Calling;

/// <summary>What the tool adds to a driver's <c>first-contact</c>: a capture, lines for people, and an exit status.</summary>
internal static class FirstContactReport
{
    public const string Operation = "first-contact";

    /// <summary>Starts a capture in the current folder, unless <c>--capture</c> has named one.</summary>
    public static IAsyncDisposable? StartCapture(Invocation call, Plant plant)
    {
        const long Limit = 10_000_000;
        if (Flags.CaptureFlags.Wanted(call) is not null)
            return null;
        var file = Path.GetFullPath(call.Terminal.PathOf(
            string.Create(CultureInfo.InvariantCulture, $"first-contact-{DateTime.Now:yyyyMMdd-HHmmss-fff}.pcapng")));
        try
        {
            var capture = plant.Diagnostics.StartCapture(file, Limit, call.Warn);
            call.Terminal.Error.WriteLine($"The frames are saved in {file}");
            return capture;
        }
        catch (MultidropException failure)
        {
            // Nobody asked for this file, so the check goes on without it.
            call.Warn($"No capture is saved. {failure.Reason}");
            return null;
        }
    }

    /// <summary>Prints the findings, and returns the exit status.</summary>
    public static int Print(Invocation call, IReadOnlyList<Finding> findings)
    {
        int Count(FindingKind kind) => findings.Count(finding => finding.Kind == kind);

        call.Output.Result(findings,
        [
            .. findings.SelectMany(
                finding => new[] { $"{Values.Format(finding.Kind),-14}{finding.Assumption}", $"{"",-14}  {finding.Evidence}" }),
            "",
            $"{Count(FindingKind.Confirmed)} confirmed, {Count(FindingKind.Contradicted)} contradicted, " +
            $"{Count(FindingKind.Open)} open",
        ]);
        return Count(FindingKind.Contradicted) > 0 ? ExitStatus.Failed : ExitStatus.Done;
    }
}
