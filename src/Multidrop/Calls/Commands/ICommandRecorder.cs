namespace Multidrop.Calls;

/// <summary>Where the gate keeps commands beyond the life of the process.</summary>
internal interface ICommandRecorder
{
    bool IsOn { get; }

    /// <summary>Puts a command on disk, or gives the outcome of the one that had its id before a restart.</summary>
    /// <exception cref="IOException">It is not on disk.</exception>
    Task<CommandOutcome?> BeginAsync(PlantCommand command, DateTimeOffset askedAt);

    void End(CommandRecord record, object? result);
}
