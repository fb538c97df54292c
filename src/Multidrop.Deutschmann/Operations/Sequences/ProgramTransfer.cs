using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>
/// Reads or writes one whole program. Progress counts thousandths, since the number of commands is not known beforehand.
/// </summary>
internal sealed class ProgramTransfer(DeutschmannProtocol device, Session session, int passes = 1)
{
    private const int Whole = 1000;

    /// <summary>Cams, then dead times and names, then logic.</summary>
    private const int StepsOfReading = 3;

    private DeadTimeCodec? deadTimes;
    private bool hasLogic;
    private int stepsDone;

    public async ValueTask<CamProgram> ReadAsync(int number)
    {
        var cams = await device.Cams.ListAllAsync(session, number, Report);
        var (times, names) = await ReadOutputsAsync(number);
        return new(number)
        {
            Cams = [.. cams.Select(cam => cam with { Number = null })],
            DeadTimes = times,
            Names = names,
            Logic = await ReadLogicAsync(number),
            Range = await device.Model.RangeAsync(session),
        };
    }

    /// <summary>What would have to change. A program that this controller cannot hold is refused whole.</summary>
    public async ValueTask<List<Edit>> CompareAsync(CamProgram wanted)
    {
        var stored = await ReadAsync(wanted.Number);
        await CheckAsync(wanted, stored.Range);
        return ProgramRules.Compare(stored, wanted);
    }

    /// <summary>Changes only what differs, and reads all of it back. Takes three passes.</summary>
    public async ValueTask<IReadOnlyList<ProgramDifference>> WriteAsync(CamProgram wanted)
    {
        session.Stage = "compare";
        var edits = await CompareAsync(wanted);
        if (edits.Count == 0)
        {
            session.ReportProgress(Whole, Whole);
            return [];
        }

        var made = 0;
        try
        {
            // What goes makes room for what comes, so that no two cams overlap on the way.
            session.Stage = "write";
            foreach (var edit in edits.OrderBy(edit => edit.Wanted is null ? 0 : edit.Stored is null ? 2 : 1))
            {
                await MakeAsync(wanted.Number, edit);
                Report(++made * StepsOfReading, edits.Count, StepsOfReading);
            }

            session.Stage = "read back";
            if (ProgramRules.Compare(await ReadAsync(wanted.Number), wanted) is [{ Difference: var left }, ..])
            {
                throw new MultidropException(ErrorKind.Refused,
                    $"Read back, the {left.Item} is {left.InController ?? "missing"}, but should be {left.Wanted ?? "gone"}.");
            }
        }
        catch (MultidropException failure)
        {
            var advice = made == 0 && failure.Kind == ErrorKind.Refused ? "" : " Apply the program again before it runs.";
            throw failure.WithDetail($"{made} of {edits.Count} changes had been made.{advice}");
        }

        return [.. edits.Select(edit => edit.Difference)];
    }

    private async ValueTask<(List<DeadTime>, Dictionary<int, string>)> ReadOutputsAsync(int number)
    {
        var outputs = await device.Cams.OutputCountAsync(session);
        (List<DeadTime> Times, Dictionary<int, string> Names) found = ([], []);
        for (var output = 1; output <= outputs; output++)
        {
            if (await device.Outputs.ReadDeadTimeAsync(session, number, output) is var (time, codec))
            {
                deadTimes = codec;
                found.Times.Add(time);
            }

            if (await device.Outputs.ReadNameAsync(session, output) is { Length: > 0 } name)
                found.Names[output] = name;
            Report(output, outputs);
        }

        return (found.Times.FindAll(ProgramRules.IsSet), found.Names);
    }

    private async ValueTask<List<string>> ReadLogicAsync(int number)
    {
        var outputs = Math.Min(await device.Cams.OutputCountAsync(session), LogicCodec.MostTargets);
        var all = outputs + LogicCodec.MostTargets;
        List<string> rules = [];
        for (var i = 1; i <= all; i++)
        {
            var (target, isMarker) = i > outputs ? (i - outputs, true) : (i, false);
            if (await device.Outputs.ReadLogicRecordAsync(session, number, target, isMarker) is not { } record)
                break;
            hasLogic = true;
            if (device.Outputs.RuleIn(record, target, isMarker) is { } rule)
                rules.Add(rule);
            Report(i - 1, all);
        }

        Report(all, all);
        return rules;
    }

    private async ValueTask CheckAsync(CamProgram wanted, int? range)
    {
        if (wanted.Range is { } madeFor && range is not null && madeFor != range)
        {
            throw MultidropException.Invalid(
                $"The program was made for {madeFor} positions, but this controller has {range}. " +
                "Convert its cams, and then its range.");
        }

        var outputs = await device.Cams.OutputCountAsync(session);
        var analogOutputs = await device.Model.CountOrNoneAsync(session, ParameterId.AnalogOutputCount);
        var nameLength = await device.Model.CountOrNoneAsync(session, ParameterId.NameLength);
        var codec = await device.Cams.CodecAsync(session);
        var last = (range ?? int.MaxValue) - 1;
        ProgramRules.CheckEach(wanted.Cams, ProgramRules.Item, cam =>
        {
            Values.Require("The output", cam.Output, 1, cam.IsAnalog ? analogOutputs : outputs);
            Values.Require("The on-point", cam.On, 0, last);
            Values.Require("The off-point", cam.IsAnalog ? 0 : cam.Off ?? 0, 0, last);
            device.RequireRoom(Code.SetCamNew, codec.Add(wanted.Number, cam).Parameters.Length);
        });
        ProgramRules.CheckEach(wanted.DeadTimes.Where(ProgramRules.IsSet), ProgramRules.Item, time =>
        {
            Values.Require("The output", time.Output, 1, outputs);
            device.RequireRoom(Code.SetIdletime, DeadTimeOrder(wanted.Number, time).Parameters.Length);
        });
        ProgramRules.CheckEach(wanted.Rules(), ProgramRules.Item, rule => Values.Require(
            "The output", rule.Target, 1,
            !hasLogic ? throw OutputTable.Lacks("logic") : rule.IsMarker ? LogicCodec.MostTargets : outputs));
        ProgramRules.CheckEach(wanted.Rules(), ProgramRules.Item, rule => LogicCodec.Encode(rule, device.FirstOperand));
        ProgramRules.CheckEach(wanted.OutputNames(), ProgramRules.Item, name =>
        {
            Values.Require("The output", name.Output, 1, outputs);
            Bytes.RequireText("It", name.Name, nameLength);
        });
    }

    private Order DeadTimeOrder(int number, DeadTime time) =>
        (deadTimes ?? throw OutputTable.Lacks("dead times")).Write(number, time);

    private async ValueTask MakeAsync(int number, Edit edit)
    {
        switch (edit.Wanted ?? edit.Stored)
        {
            case Cam cam when edit.Stored is null:
                await device.Cams.AddAsync(session, number, cam);
                break;
            case Cam cam:
                await device.Cams.ChangeAsync(session, number, cam.Output, cam.IsAnalog, cam.On, edit.Wanted as Cam);
                break;
            case DeadTime time:
                await device.AskAsync(
                    session, DeadTimeOrder(number, edit.Wanted is null ? new(time.Output, default, default) : time));
                break;
            case LogicRule rule:
                var record = edit.Wanted is null ? LogicCodec.Deletion(LogicCodec.TargetByte(rule.Target, rule.IsMarker))
                    : LogicCodec.Encode(rule, device.FirstOperand);
                await device.Outputs.WriteLogicRecordAsync(session, number, record);
                break;
            case OutputName name:
                await device.Outputs.WriteNameAsync(session, name.Output, edit.Wanted is null ? "" : name.Name);
                break;
        }
    }

    private void Report(int done, int all) => Report(done, all, 1);

    private void Report(int done, int all, int steps)
    {
        session.ReportProgress(((stepsDone * Whole) + (done * Whole / all)) / (passes * StepsOfReading), Whole);
        if (done == all * steps)
            stepsDone += steps;
    }
}
