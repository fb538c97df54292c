namespace Multidrop.Modbus;

/// <summary>A recorder's device data.</summary>
/// <param name="Name">"LP 500".</param>
/// <param name="Version">Its software version.</param>
/// <param name="Vdn">Its VdN number.</param>
/// <param name="Serial">Its serial number.</param>
/// <param name="ConfiguredAt">When its configuration last changed, as the recorder spells it.</param>
/// <param name="ParametersChangedAt">When a parameter last changed, as the recorder spells it.</param>
public sealed record LogoprintIdentity(
    string Name, string Version, string Vdn, string Serial, string ConfiguredAt, string ParametersChangedAt);

/// <summary>A recorder's state. A system error voids the rest, which is then null.</summary>
/// <param name="SystemError">0, or the fault that has halted the recorder.</param>
/// <param name="SystemErrorText">That fault in words.</param>
/// <param name="RuntimeError">0, or the most urgent of the lesser faults.</param>
/// <param name="RuntimeErrorText">That fault in words.</param>
/// <param name="ChartSpeed">In mm/h, from 0 to 720.</param>
/// <param name="IsStopped">Whether recording is stopped.</param>
/// <param name="IsPaperOut">Whether the chart has run out.</param>
/// <param name="IsPrintPending">Whether a text is waiting to be printed.</param>
public sealed record LogoprintStatus(
    int SystemError, string SystemErrorText, int? RuntimeError, string? RuntimeErrorText, int? ChartSpeed, bool? IsStopped,
    bool? IsPaperOut, bool? IsPrintPending);
