using static Multidrop.Deutschmann.ParameterId;

namespace Multidrop.Deutschmann;

// Switches the outputs from cams, dead times and logic.
public sealed partial class SimulatedController
{
    private bool[] SwitchOutputs()
    {
        if (Fault == Errors.EncoderFault || !AreOutputsEnabled || IsInTestMode || Speed < Get(OutputOffSpeed))
            return new bool[Get(OutputCount)];
        var cams = CamsAt(Position, withDeadTimes: true);
        var (outputs, markers) = (cams.ToArray(), new bool[LogicCodec.MostTargets]);
        var rules = memory.Logic.Where(pair => pair.Key.Program == Program)
            .Select(pair => LogicCodec.Decode(pair.Value, FirstOperand)).OfType<LogicRule>();
        foreach (var rule in rules.Where(rule => rule.IsMarker || rule.Target <= outputs.Length).OrderBy(rule => !rule.IsMarker))
            (rule.IsMarker ? markers : outputs)[rule.Target - 1] = rule.IsInverted != rule.Operands.Aggregate(false, Join);
        return outputs;

        bool Join(bool soFar, LogicOperand next) => next.Link switch
        {
            LogicLink.And => soFar && IsOn(next),
            LogicLink.AndNot => soFar && !IsOn(next),
            LogicLink.OrNot => soFar || !IsOn(next),
            _ => soFar || IsOn(next),
        };

        bool IsOn(LogicOperand operand) => operand.Source switch
        {
            LogicSource.Cam => cams.ElementAtOrDefault(operand.Number - 1),
            LogicSource.Input => operand.Number > 0 && ((Inputs >> (operand.Number - 1)) & 1) != 0,
            LogicSource.Marker => markers.ElementAtOrDefault(operand.Number - 1),
            _ => false,
        };
    }

    /// <summary>A dead time moves an edge back by the way that the shaft goes in that time.</summary>
    private bool[] CamsAt(int position, bool withDeadTimes)
    {
        var outputs = new bool[Get(OutputCount)];
        foreach (var cam in memory.Cams.Where(cam => cam.Program == Program && cam.Output is > 0 and < CamCodec.AnalogMark)
            .Select(Decode))
        {
            var record = withDeadTimes ? memory.DeadTimes.GetValueOrDefault((Program, (byte)cam.Output)) : null;
            double Lead(int at) => record is null ? 0
                : Math.Round(Bytes.WordAt(record, at) * IncrementsPerMs * Get(DeadTimeBase) / 1000);

            var length = cam.Duration is { } duration
                ? Math.Max(1, duration.TotalMilliseconds * Math.Abs(IncrementsPerMs))
                : Wrap((cam.Off ?? 0) - cam.On) + Lead(0) - Lead(2);
            if (cam.Output <= outputs.Length && Wrap(position - cam.On + Lead(0)) < length)
                outputs[cam.Output - 1] = true;
        }

        return outputs;
    }
}
