using System.Diagnostics;
using Multidrop.Configuration;
using Multidrop.Drivers;
using Multidrop.Operations;
using Multidrop.Telemetry;
using Multidrop.Timing;

namespace Multidrop.Devices;

/// <summary>
/// A device as callers know it, by name. Its actor, its plan and its node may change; clients and subscriptions stay.
/// </summary>
internal sealed partial class DeviceSlot : DeviceHandle
{
    private const int MostTracedReadsInSecond = 100;

    private readonly Clock clock;
    private volatile DevicePlan plan;
    private volatile ICallRoute? route;
    private long countedSecond;
    private int readsInSecond;

    public DeviceSlot(DevicePlan plan, Clock clock)
    {
        (this.plan, this.clock, Name) = (plan, clock, plan.Name);
        Client = plan.Setup.Driver.CreateClient(this);
        Status = new(clock.UtcNow, plan.Setup.Link.Name, Name, DeviceState.Starting);
        AddTags(plan);
    }

    public DevicePlan Plan => plan;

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

    internal override Task<TResult> CallAsync<TResult>(
        Operation<TResult> operation, IProgress<Progress>? progress, CancellationToken cancellation)
    {
        var (current, target, now) = (plan, route, clock.Now);
        var (setup, info) = (current.Setup, OperationInfo.Of(operation.GetType()));
        var isSampledOut = Spans.AreWanted && target is CallQueue && IsOneReadTooMany(info, setup, now);
        var span = Spans.AreWanted && !isSampledOut
            ? Spans.Call(setup, info, operation, Activity.Current?.Context ?? default, clock.UtcNow)
            : null;

        var allowance = setup.Deadline;
        Exception? mistake = cancellation.IsCancellationRequested ? new OperationCanceledException(cancellation) : null;
        try
        {
            allowance += Permit(operation, info, current.Protocol);
        }
        catch (MultidropException error)
        {
            mistake = setup.Place(error);
        }

        var call = new Call<TResult>(clock, info, operation)
        {
            NeedsDevice = NeedsDevice(operation, info, setup),
            StartedAt = now,
            Allowance = allowance,
            Deadline = now + allowance,
            Cancellation = cancellation,
            Progress = progress,
            Span = span,
            SampledOutOn = isSampledOut ? setup : null,
        };
        if (mistake is null && target is not null)
            target.Submit(call);
        else
            call.End(mistake ?? setup.Place(WhyThereIsNoRoute()));
        return call.Task;
    }

    /// <summary>Checks an operation before anything is sent, and returns its extra time.</summary>
    internal static TimeSpan Permit(Operation operation, OperationInfo info, DeviceProtocol protocol)
    {
        var extraTime = operation.Prepare(protocol);
        var isDestructive = info.Effect == Effect.Destructive || operation.IsDestructive;
        return isDestructive && !protocol.Setup.Get(DeviceSettings.AllowDestructive)
            ? throw MultidropException.Invalid(
                $"'{info.Name}' can erase data or stop a machine. To allow it, set allow-destructive = on for this device.")
            : extraTime;
    }

    /// <summary>
    /// A write that may be sent again could overtake the next one, so it runs alone. Ask after <see cref="Permit"/>.
    /// </summary>
    internal static bool NeedsDevice(Operation operation, OperationInfo info, DeviceSetup setup) =>
        operation.IsExclusive || (setup.RetryWrites && info.Effect != Effect.Read);

    private MultidropException WhyThereIsNoRoute() =>
        Status.Error is { } error
            ? error.As(error.Kind, error.Reason)
            : new(ErrorKind.LinkDown, "The plant has not started yet.");

    /// <summary>A loop of reads that belongs to no trace is a poll in all but name, and is sampled like one.</summary>
    private bool IsOneReadTooMany(OperationInfo info, DeviceSetup setup, TimeSpan now)
    {
        if (info.Effect != Effect.Read || Activity.Current is not null || setup.TraceEvery == TimeSpan.Zero)
            return false;
        var second = now.Ticks / TimeSpan.TicksPerSecond;
        if (Interlocked.Exchange(ref countedSecond, second) != second)
            readsInSecond = 0;
        return Interlocked.Increment(ref readsInSecond) > MostTracedReadsInSecond;
    }
}
