namespace Multidrop.Deutschmann;

// Cams, and what else belongs to an output.
public sealed partial class DeutschmannClient
{
    /// <summary>Lists the cams of a program, or of one of its outputs, by output and on-point.</summary>
    public Task<IReadOnlyList<Cam>> ReadCamsAsync(
        int program, int? output = null, bool isAnalog = false, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadCams(program, output, isAnalog), cancellationToken);

    /// <summary>Reads an output's cam after an on-point, or without one its first; null if there is none.</summary>
    public Task<Cam?> ReadNextCamAsync(
        int program, int output, int? after = null, bool isAnalog = false, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadNextCam(program, output, after, isAnalog), cancellationToken);

    /// <summary>Reads an output's cam before an on-point, or without one its last; null if there is none.</summary>
    public Task<Cam?> ReadPreviousCamAsync(
        int program, int output, int? before = null, bool isAnalog = false, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadPreviousCam(program, output, before, isAnalog), cancellationToken);

    /// <summary>Reads whether a program, or one of its outputs, has cams and dead times.</summary>
    public Task<ProgramUsage> ReadUsageAsync(int program, int? output = null, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadUsage(program, output), cancellationToken);

    /// <summary>Adds a cam. An unrepeatable write, which is refused while a fault is pending.</summary>
    public Task AddCamAsync(int program, Cam cam, CancellationToken cancellationToken = default) =>
        CallAsync(new AddCam(program, cam.Output, cam.On, cam.Off, cam.Duration, cam.IsAnalog), cancellationToken);

    /// <summary>
    /// Puts <paramref name="cam"/> in the place of the cam of the same output that now begins at <paramref name="at"/>. An
    /// unrepeatable write, which is refused while a fault is pending.
    /// </summary>
    public Task ChangeCamAsync(int program, int at, Cam cam, CancellationToken cancellationToken = default) =>
        CallAsync(new ChangeCam(program, cam.Output, at, cam.On, cam.Off, cam.Duration, cam.IsAnalog), cancellationToken);

    /// <summary>
    /// Deletes the cam that begins at <paramref name="on"/>. An unrepeatable write, which is refused while a fault is pending.
    /// </summary>
    public Task DeleteCamAsync(
        int program, int output, int on, bool isAnalog = false, CancellationToken cancellationToken = default) =>
        CallAsync(new DeleteCam(program, output, on, isAnalog), cancellationToken);

    /// <summary>
    /// Shifts all cams of an output, back if the increments are negative. An unrepeatable write, which is refused while a
    /// fault is pending.
    /// </summary>
    public Task MoveCamsAsync(
        int program, int output, int increments, bool isAnalog = false, CancellationToken cancellationToken = default) =>
        CallAsync(new MoveCams(program, output, increments, isAnalog), cancellationToken);

    /// <summary>Reads an output's dead times.</summary>
    public Task<DeadTime> ReadDeadTimeAsync(int program, int output, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadDeadTime(program, output), cancellationToken);

    /// <summary>
    /// Sets an output's dead times; zero for both deletes them. A time between the controller's steps is refused.
    /// A repeatable write.
    /// </summary>
    public Task WriteDeadTimeAsync(int program, DeadTime time, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteDeadTime(program, time.Output, time.On, time.Off, time.Direction, time.Count), cancellationToken);

    /// <summary>Reads the logic rule of an output or a marker, 1 to 31, as text; null if it has none.</summary>
    public Task<string?> ReadLogicAsync(
        int program, int target, bool isMarker = false, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadLogic(program, target, isMarker), cancellationToken);

    /// <summary>
    /// Sets the logic rule of an output or a marker, 1 to 31. A repeatable write, which is refused while a fault is pending.
    /// </summary>
    /// <param name="program">The program, from 0.</param>
    /// <param name="rule">
    /// As in <c>not output3 = falling cam3 and input2 or not marker4 delay 10</c>: up to four operands (<c>cam</c>, <c>input</c>,
    /// <c>marker</c> or <c>shift</c>, 0 to 31), and a delay of switching off, 0 to 255, in a unit that the profile does not name.
    /// </param>
    /// <param name="cancellationToken">Keeps it from being sent, if it has not left yet.</param>
    public Task WriteLogicAsync(int program, string rule, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteLogic(program, rule), cancellationToken);

    /// <summary>
    /// Deletes the logic rule of an output or a marker. A repeatable write, which is refused while a fault is pending.
    /// </summary>
    public Task DeleteLogicAsync(int program, int target, bool isMarker = false, CancellationToken cancellationToken = default) =>
        CallAsync(new DeleteLogic(program, target, isMarker), cancellationToken);

    /// <summary>Reads an output's name, without its padding.</summary>
    public Task<string> ReadOutputNameAsync(int output, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadOutputName(output), cancellationToken);

    /// <summary>
    /// Sets an output's name for all programs, up to as many characters as the parameter <c>name-length</c> says.
    /// A repeatable write.
    /// </summary>
    public Task WriteOutputNameAsync(int output, string name, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteOutputName(output, name), cancellationToken);
}
