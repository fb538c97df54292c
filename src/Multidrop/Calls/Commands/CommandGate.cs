using System.Collections;
using Multidrop.Drivers;
using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop.Calls;

/// <summary>
/// The one way for writes and operations by name. It checks role, access and limits, drops what has expired, answers a repeated
/// id with the first outcome, and puts every command on record.
/// </summary>
internal sealed class CommandGate(DeviceRegistry registry)
{
    private readonly CommandIds ids = new(registry.Telemetry.Clock);

    private Clock Clock => registry.Telemetry.Clock;

    /// <summary>Throws what the command would fail with before anything is sent.</summary>
    public void Check(PlantCommand command)
    {
        if (Admit(command) is (var slot, Operation operation))
            OperationInfo.Of(operation.GetType()).Permit(operation, slot.Protocol);
    }

    /// <summary>The command is queued before this returns, so commands keep their order.</summary>
    public async Task<object?> ExecuteAsync(PlantCommand command, IProgress<Progress>? progress, CancellationToken cancellation)
    {
        command = Snapshot(command);
        var (askedAt, claimed) = (Clock.UtcNow, (string?)null);
        Task<object?>? first;
        try
        {
            // A caller who may not command at all must not be able to fill the list of ids.
            Require(command, CommandRole.Operate);
            first = command.Id is { } id ? ids.Claim(command, id) : null;
            if (first is null)
            {
                claimed = command.Id;
                var result = await CarryOutAsync(command, progress, cancellation).ConfigureAwait(false);
                End(command, askedAt, claimed, result, null);
                return result;
            }
        }
        catch (Exception cause)
        {
            End(command, askedAt, claimed, null, cause as MultidropException ?? Unexpected(cause));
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

    private Task<object?> CarryOutAsync(PlantCommand command, IProgress<Progress>? progress, CancellationToken cancellation)
    {
        var (slot, entry) = Admit(command);
        var left = command.Expires - Clock.UtcNow;
        if (left <= TimeSpan.Zero)
            throw slot.Setup.Place(new(ErrorKind.Timeout, "The command had expired when it came, and was not sent."));
        var device = left is { } time ? new Expiring(slot, Clock.Now + time) : (DeviceHandle)slot;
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

    private void End(PlantCommand command, DateTimeOffset askedAt, string? id, object? result, MultidropException? error)
    {
        registry.Store.Announce(new CommandRecord(Clock.UtcNow, command.DeviceName, command, askedAt) { Error = error });
        if (command.Caller.Role != CommandRole.Owner)
        {
            // The log has values only where the device allows that. The record always has them.
            var showsData = registry.Devices.GetValueOrDefault(command.DeviceName)?.Setup.TracesData == true;
            var what = Words.Printable(showsData ? $"{command.Summary} = {command.Content}" : command.Summary);
            var (name, outcome) = (Words.Printable(command.Caller.Name), error is null ? "done" : Words.Of(error.Kind));
            Log.Command(registry.Telemetry.PlantLogger, name, command.Caller.Via, what, outcome);
        }

        if (id is not null)
            ids.End(command, id, result, error);
    }

    private sealed class Expiring(DeviceSlot slot, TimeSpan notAfter) : DeviceHandle
    {
        internal override string Name => slot.Name;

        internal override Task<TResult> CallAsync<TResult>(
            Operation<TResult> operation, IProgress<Progress>? progress, CancellationToken cancellation) =>
            slot.CallAsync(operation, progress, notAfter, cancellation);
    }
}
