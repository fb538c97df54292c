using System.Collections;
using Multidrop.Drivers;
using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop.Calls;

/// <summary>
/// The one way for writes and operations by name. It checks role, access and limits, drops what has expired, answers a repeated
/// id with the first outcome, and puts every command on record.
/// </summary>
internal sealed class CommandGate(DeviceRegistry registry, ICommandRecorder recorder)
{
    private readonly CommandIds ids = new(registry.Telemetry.Clock);
    private readonly CommandOrder order = new();

    private Clock Clock => registry.Telemetry.Clock;

    /// <summary>Throws what the command would fail with before anything is sent.</summary>
    public void Check(PlantCommand command)
    {
        if (Admit(command) is (var slot, Operation operation))
            OperationInfo.Of(operation.GetType()).Permit(operation, slot.Protocol);
    }

    /// <summary>Commands that come by one way are queued in the order of these calls.</summary>
    public async Task<object?> ExecuteAsync(PlantCommand command, IProgress<Progress>? progress, CancellationToken cancellation)
    {
        var run = new Run(Snapshot(command), Clock.UtcNow);
        Task<object?>? first;
        try
        {
            // A caller who may not command at all must not be able to fill the list of ids.
            Require(run.Command, CommandRole.Operate);
            first = run.Command.Id is { } id ? ids.Claim(run.Command, id) : null;
            if (first is null)
            {
                run.ClaimedId = run.Command.Id;
                var outcome = recorder.IsOn
                    ? RecordAndCarryOutAsync(run, progress, cancellation)
                    : CarryOutAsync(run.Command, progress, cancellation);
                var result = await outcome.ConfigureAwait(false);
                End(run, result, null);
                return result;
            }
        }
        catch (Exception cause)
        {
            End(run, null, cause as MultidropException ?? Unexpected(cause));
            throw;
        }

        return await first.WaitAsync(cancellation).ConfigureAwait(false);
    }

    private static MultidropException Unexpected(Exception cause) => cause is OperationCanceledException
        ? new(ErrorKind.Timeout, "The command was cancelled before anything was written.", cause)
        : new(ErrorKind.OutcomeUnknown, $"The command failed in its driver: {cause.Message}", cause);

    /// <summary>The caller may change its array afterwards, and the record must say what was sent.</summary>
    private static PlantCommand Snapshot(PlantCommand command)
    {
        static object Copy(object value)
        {
            ArgumentNullException.ThrowIfNull(value);
            return value is IEnumerable items and not string ? items.Cast<object>().ToArray() : value;
        }

        return command switch
        {
            WriteTagCommand write => write with { Value = Copy(write.Value) },
            WriteTagsCommand write =>
                write with { Values = [.. write.Values.Select(pair => KeyValuePair.Create(pair.Key, Copy(pair.Value)))] },
            WriteAddressCommand write => write with { Value = Copy(write.Value) },
            OperationCommand call => call with { Arguments = call.Arguments.ToDictionary() },
            _ => command,
        };
    }

    private static void Require(PlantCommand command, CommandRole role, string? why = null)
    {
        if (command.Caller.Role >= role)
            return;
        throw new MultidropException(
            ErrorKind.Denied,
            $"{command.Caller.Name} may not {command.Summary}. " + (why ?? (role == CommandRole.Operate
                ? $"That takes the role operate, and writes = on for {command.Caller.Via}."
                : $"That takes the role {Words.Of(role)}.")));
    }

    private async Task<object?> RecordAndCarryOutAsync(Run run, IProgress<Progress>? progress, CancellationToken cancellation)
    {
        Task<object?> outcome;
        using (var turn = order.Take(run.Command.Caller.Via))
        {
            var recording = RecordAsync(run);
            await turn.Reached.ConfigureAwait(false);
            if (await recording.ConfigureAwait(false) is { } earlier)
            {
                run.IsRepetition = true;
                return earlier.Error is { } error ? throw error : earlier.Result;
            }

            cancellation.ThrowIfCancellationRequested();
            outcome = CarryOutAsync(run.Command, progress, cancellation);
        }

        return await outcome.ConfigureAwait(false);
    }

    /// <summary>The program's own commands do not wait for the disk, unless they have an id that must outlive it.</summary>
    private async Task<CommandOutcome?> RecordAsync(Run run)
    {
        if (run.Command.Caller == CommandCaller.Program && run.Command.Id is null)
            return null;
        try
        {
            return await recorder.BeginAsync(run.Command, run.AskedAt).ConfigureAwait(false);
        }
        catch (IOException cause)
        {
            run.IsUnrecorded = true;
            UnrecordedCommands.Begin(registry.Telemetry.PlantLogger, run.Command, cause.Message);
            return null;
        }
    }

    private Task<object?> CarryOutAsync(PlantCommand command, IProgress<Progress>? progress, CancellationToken cancellation)
    {
        var (slot, entry) = Admit(command);
        var left = command.Expires - Clock.UtcNow;
        if (left <= TimeSpan.Zero)
            throw slot.Setup.Place(new(ErrorKind.Timeout, "The command had expired when it came, and was not sent."));
        var device = slot.With(Clock.Now + left ?? Clock.Never, command.WaitsItsTurn);
        return entry switch
        {
            TagWrites writes => writes.RunAsync(device, cancellation),
            Procedure procedure => procedure.RunBoxedAsync(slot.Setup.Driver.CreateClient(device), progress, cancellation),
            _ => ((Operation)entry).CallBoxedAsync(device, progress, cancellation),
        };
    }

    /// <summary>The device, and the tags, operation or procedure that the command comes down to.</summary>
    private (DeviceSlot Slot, object Entry) Admit(PlantCommand command)
    {
        Require(command, command is WriteTagCommand or WriteTagsCommand ? CommandRole.Operate : CommandRole.Engineer);
        var slot = registry.Device(command.DeviceName);
        return (slot, command switch
        {
            WriteTagCommand write => new TagWrites(slot, [(Writable(write, write.Tag), write.Value)]),
            WriteTagsCommand write => new TagWrites(
                slot, [.. write.Values.Select(pair => (Writable(write, $"{write.Device}/{pair.Key}"), pair.Value))]),
            WriteAddressCommand write => new WriteAddress(write.Address, write.Value),
            _ => ToOperation((OperationCommand)command, slot.Setup),
        });
    }

    private TagInfo Writable(PlantCommand write, string path)
    {
        var tag = registry.Store.Catalogue.Tag(path);
        if (tag.Access == TagAccess.Read)
            throw new MultidropException(ErrorKind.Denied, $"{tag.Path} has access = read, so nobody may write it by name.");
        if (tag.Access is null)
            Require(write, CommandRole.Owner, "The plant does not allow it: give the tag access = read-write.");
        return tag;
    }

    private static object ToOperation(OperationCommand call, DeviceSetup setup)
    {
        if (setup.Driver.FindOperation(setup, call.Operation, call.Arguments) is { } defined)
            return defined;
        var operation = OperationInfo.Find(setup.Driver, call.Operation);
        if (operation.UsesFiles)
            Require(call, CommandRole.Owner, "It uses files of the plant's machine, so it can be run only there.");
        return operation.Create(call.Arguments);
    }

    private void End(Run run, object? result, MultidropException? error)
    {
        if (!run.IsRepetition)
            Tell(run, result, error);
        if (run.ClaimedId is { } id)
            ids.End(run.Command, id, result, error);
    }

    private void Tell(Run run, object? result, MultidropException? error)
    {
        var (command, outcome) = (run.Command, error is null ? "done" : Words.Of(error.Kind));
        var record = new CommandRecord(Clock.UtcNow, command.DeviceName, command, run.AskedAt) { Error = error };
        recorder.End(record, result);
        registry.Store.Announce(record);
        if (run.IsUnrecorded)
        {
            UnrecordedCommands.End(registry.Telemetry.PlantLogger, command, outcome);
        }
        else if (command.Caller != CommandCaller.Program)
        {
            // The log has values only where the device allows that. The record always has them.
            var showsData = registry.Devices.GetValueOrDefault(command.DeviceName)?.Setup.TracesData == true;
            var what = Words.Printable(showsData ? $"{command.Summary} = {command.Content}" : command.Summary);
            var name = Words.Printable(command.Caller.Name);
            Log.Command(registry.Telemetry.PlantLogger, name, command.Caller.Via, what, outcome);
        }
    }

    /// <summary>One command on its way through the gate.</summary>
    private sealed class Run(PlantCommand command, DateTimeOffset askedAt)
    {
        public PlantCommand Command => command;

        public DateTimeOffset AskedAt => askedAt;

        public string? ClaimedId { get; set; }

        /// <summary>Whether the history has answered it with an outcome from before a restart.</summary>
        public bool IsRepetition { get; set; }

        public bool IsUnrecorded { get; set; }
    }
}
