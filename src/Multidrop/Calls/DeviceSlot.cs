using System.Diagnostics;
using Multidrop.Drivers;
using Multidrop.Plans;
using Multidrop.Tags;
using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop.Calls;

/// <summary>
/// A device as callers know it: it checks their calls, and sends them to wherever the device runs now. Its actor, its settings
/// and its node may change, and clients stay.
/// </summary>
internal sealed class DeviceSlot : DeviceHandle
{
    private readonly DeviceRegistry registry;
    private readonly ReadSampler sampler = new();
    private volatile DeviceProtocol protocol;
    private volatile ICallRoute? route;
    private volatile bool isRetired;

    public DeviceSlot(DeviceRegistry registry, DeviceStore store)
    {
        (this.registry, Store, Name) = (registry, store, store.Name);
        protocol = store.Plan.CreateProtocol();
        Client = Setup.Driver.CreateClient(this);
    }

    public DeviceStore Store { get; }

    public DevicePlan Plan => Store.Plan;

    /// <summary>
    /// Calls are checked against the very object that the device's actor runs, since a check may keep parts of it.
    /// </summary>
    public DeviceProtocol Protocol => protocol;

    public DeviceSetup Setup => protocol.Setup;

    public DeviceClient Client { get; private set; }

    public DeviceCounters Counters { get; } = new();

    public ICallRoute? Route
    {
        get => route;
        set
        {
            route?.MakeWayFor(value);
            route = value;
        }
    }

    internal override string Name { get; }

    /// <summary>Follows its store's plan.</summary>
    public void Refresh()
    {
        var (before, plan) = (Setup, Plan);
        if (plan.Setup == before)
            return;
        protocol = plan.CreateProtocol();
        if (plan.Setup.Driver != before.Driver)
            Client = plan.Setup.Driver.CreateClient(this);
    }

    /// <summary>The device is no longer in the plant. If one of its name returns, this slot's clients lead there.</summary>
    public void Retire()
    {
        isRetired = true;
        Route = null;
    }

    /// <summary>A handle of whose calls nothing is sent after that time, and which may queue among the polls.</summary>
    public DeviceHandle With(TimeSpan notAfter, bool waitsItsTurn) => new Limited(this, notAfter, waitsItsTurn);

    internal override Task<TResult> CallAsync<TResult>(
        Operation<TResult> operation, IProgress<Progress>? progress, CancellationToken cancellation) =>
        CallAsync(operation, progress, Clock.Never, waitsItsTurn: false, cancellation);

    private Task<TResult> CallAsync<TResult>(
        Operation<TResult> operation, IProgress<Progress>? progress, TimeSpan notAfter, bool waitsItsTurn,
        CancellationToken cancellation)
    {
        if (isRetired && registry.Devices.GetValueOrDefault(Name) is { isRetired: false } successor)
            return successor.CallAsync(operation, progress, notAfter, waitsItsTurn, cancellation);
        var (clock, current, target) = (registry.Telemetry.Clock, protocol, route);
        var (setup, info, now) = (current.Setup, OperationInfo.Of(operation.GetType()), clock.Now);
        var isSampledOut = Spans.AreWanted && target is CallQueue && sampler.LeavesOut(info, setup, now);
        var span = Spans.AreWanted && !isSampledOut
            ? Spans.Call(setup, info, operation, Activity.Current?.Context ?? default, clock.UtcNow)
            : null;

        var allowance = setup.Deadline;
        Exception? mistake = cancellation.IsCancellationRequested ? new OperationCanceledException(cancellation) : null;
        try
        {
            allowance += info.Permit(operation, current);
        }
        catch (MultidropException error)
        {
            mistake = setup.Place(error);
        }

        allowance = Clock.Earlier(allowance, notAfter - now);
        var call = new Call<TResult>(clock, info, operation)
        {
            NeedsDevice = info.NeedsDevice(operation, setup),
            WaitsItsTurn = waitsItsTurn,
            StartedAt = now,
            Allowance = allowance,
            Deadline = now + allowance,
            NotAfter = notAfter,
            Cancellation = cancellation,
            Progress = progress is null ? null : new(progress, info.Name, registry.Telemetry),
            Span = span,
            SampledOutOn = isSampledOut ? setup : null,
        };
        if (mistake is null && target is not null)
            target.Submit(call);
        else
            call.End(mistake ?? setup.Place(WhyThereIsNoRoute()));
        return call.Task;
    }

    private MultidropException WhyThereIsNoRoute() => Store.Status.Error is { } error
        ? error.As(error.Kind, error.Reason)
        : new(ErrorKind.LinkDown, "The plant has not started yet.");

    private sealed class Limited(DeviceSlot slot, TimeSpan notAfter, bool waitsItsTurn) : DeviceHandle
    {
        internal override string Name => slot.Name;

        internal override Task<TResult> CallAsync<TResult>(
            Operation<TResult> operation, IProgress<Progress>? progress, CancellationToken cancellation) =>
            slot.CallAsync(operation, progress, notAfter, waitsItsTurn, cancellation);
    }
}
