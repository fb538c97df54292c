using System.Collections.ObjectModel;

namespace Multidrop.Deutschmann;

/// <summary>Where an output switches on, and where or when it switches off again.</summary>
/// <param name="Output">The output, from 1.</param>
/// <param name="On">The first position at which it is on, in scaled increments. It tells an output's cams apart.</param>
/// <param name="Off">
/// The position at which it is off again, below <paramref name="On"/> for a cam across zero; null for an angle-time cam.
/// </param>
/// <param name="Duration">How long an angle-time cam stays on: a multiple of the parameter <c>angle-time-base</c>.</param>
public sealed record Cam(int Output, int On, int? Off, TimeSpan? Duration = null)
{
    /// <summary>Whether <see cref="Output"/> counts among the analogue outputs.</summary>
    public bool IsAnalog { get; init; }

    /// <summary>The controller's own number for a cam that was read. Any change may renumber it, and writes ignore it.</summary>
    public int? Number { get; init; }
}

/// <summary>In which direction of rotation an output follows its cams. The values are those on the wire.</summary>
public enum UpdateDirection
{
    /// <summary>In both.</summary>
    Always,

    /// <summary>Only while the position rises.</summary>
    Positive,

    /// <summary>Only while the position falls.</summary>
    Negative,
}

/// <summary>How much earlier an output switches, to make up for the delay of what it drives.</summary>
/// <param name="Output">The output, from 1.</param>
/// <param name="On">For switching on: a multiple of the parameter <c>dead-time-base</c>.</param>
/// <param name="Off">For switching off; the same as <paramref name="On"/> on a controller with one dead time for both.</param>
/// <param name="Direction">On a controller whose outputs depend on the direction.</param>
/// <param name="Count">On a controller with counting cams: for how many cycles the output stays off, 0 to 255.</param>
public sealed record DeadTime(
    int Output, TimeSpan On, TimeSpan Off, UpdateDirection Direction = UpdateDirection.Always, int Count = 0);

/// <summary>Whether a program or one of its outputs is in use.</summary>
/// <param name="HasCams">Whether it has any cam.</param>
/// <param name="HasDeadTimes">Whether it has any dead time.</param>
public sealed record ProgramUsage(bool HasCams, bool HasDeadTimes);

/// <summary>All that makes up one program of a controller.</summary>
/// <param name="Number">The program, from 0.</param>
public sealed record CamProgram(int Number)
{
    /// <summary>
    /// The positions that it was made for, such as 360. If it is set, a controller with another range refuses it.
    /// </summary>
    public int? Range { get; init; }

    /// <summary>Every cam.</summary>
    public IReadOnlyList<Cam> Cams { get; init; } = [];

    /// <summary>The dead times. An output that is not listed has none.</summary>
    public IReadOnlyList<DeadTime> DeadTimes { get; init; } = [];

    /// <summary>Every logic rule, as <see cref="DeutschmannClient.WriteLogicAsync"/> takes it.</summary>
    public IReadOnlyList<string> Logic { get; init; } = [];

    /// <summary>Names by output. All programs share them, so an output that is not listed keeps its name.</summary>
    public IReadOnlyDictionary<int, string> Names { get; init; } = ReadOnlyDictionary<int, string>.Empty;
}

/// <summary>One way in which a program differs from the controller's.</summary>
/// <param name="Item">What differs, such as <c>cam of output 1 at 100</c>.</param>
/// <param name="InController">What the controller has; null if it has no such item.</param>
/// <param name="Wanted">What the program has; null if it has no such item.</param>
public sealed record ProgramDifference(string Item, string? InController, string? Wanted);
