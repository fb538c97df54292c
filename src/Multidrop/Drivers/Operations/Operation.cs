namespace Multidrop.Drivers;

/// <summary>The result of an operation that returns nothing.</summary>
public readonly record struct Done;

/// <summary>
/// Puts an operation or procedure record into its driver's catalogue. Its constructor's parameters are its arguments.
/// </summary>
/// <param name="name">Its name in <c>multidrop call</c>, in spans and between cluster nodes, in lower case with hyphens.</param>
/// <param name="effect">The most that it does to the device.</param>
/// <param name="summary">What it does, in one line.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class OperationAttribute(string name, Effect effect, string summary) : Attribute
{
    /// <summary>Its name in <c>multidrop call</c>, in spans and between cluster nodes.</summary>
    public string Name => name;

    /// <summary>The most that it does to the device.</summary>
    public Effect Effect => effect;

    /// <summary>What it does, in one line.</summary>
    public string Summary => summary;
}

/// <summary>Something that a device can be asked to do. Derive from <see cref="Operation{TProtocol, TResult}"/>.</summary>
public abstract record Operation
{
    private protected Operation()
    {
    }

    /// <summary>
    /// Whether it needs the device to itself. One plain request that depends on no state does not, and may be in flight
    /// beside others.
    /// </summary>
    protected internal virtual bool IsExclusive => true;

    /// <summary>Whether these very arguments make it destructive, although its attribute says less.</summary>
    protected internal virtual bool IsDestructive => false;

    /// <summary>
    /// Whether it only changes what the runtime remembers for the device, and so runs even while that cannot be reached.
    /// </summary>
    protected internal virtual bool WorksOffline => false;

    /// <summary>Whether it queues among the polls instead of before them, as a request from another master should.</summary>
    protected internal virtual bool WaitsItsTurn => false;

    /// <summary>The addresses that it is about, for its span. Never a value.</summary>
    protected internal virtual string? Subject => null;

    /// <summary>Checks it on the caller's thread, and returns the time that it may take beyond the device's deadline.</summary>
    internal abstract TimeSpan Prepare(DeviceProtocol protocol);

    internal abstract ValueTask<object?> RunBoxedAsync(DeviceProtocol protocol, Session session);

    internal abstract Task<object?> CallBoxedAsync(
        DeviceHandle device, IProgress<Progress>? progress, CancellationToken cancellation);
}

/// <summary>An operation that returns a <typeparamref name="TResult"/>.</summary>
public abstract record Operation<TResult> : Operation
{
    private protected Operation()
    {
    }

    internal abstract ValueTask<TResult> StartAsync(DeviceProtocol protocol, Session session);

    /// <summary>A failure that is part of a result, for the operation's span.</summary>
    internal virtual MultidropException? FailureIn(TResult result) => null;

    internal sealed override async ValueTask<object?> RunBoxedAsync(DeviceProtocol protocol, Session session) =>
        await StartAsync(protocol, session);

    internal sealed override async Task<object?> CallBoxedAsync(
        DeviceHandle device, IProgress<Progress>? progress, CancellationToken cancellation) =>
        await device.CallAsync(this, progress, cancellation).ConfigureAwait(false);
}

/// <summary>
/// An immutable record of what to do, with the sequence that does it. Its arguments and its result are plain data that
/// System.Text.Json can carry to another node.
/// </summary>
/// <typeparam name="TProtocol">The driver's protocol state.</typeparam>
/// <typeparam name="TResult">What the caller gets; <see cref="Done"/> for nothing.</typeparam>
public abstract record Operation<TProtocol, TResult> : Operation<TResult>
    where TProtocol : DeviceProtocol
{
    internal sealed override TimeSpan Prepare(DeviceProtocol protocol)
    {
        var device = Own(protocol);
        Check(device);
        return ExtraTime(device);
    }

    internal sealed override ValueTask<TResult> StartAsync(DeviceProtocol protocol, Session session) =>
        RunAsync(Own(protocol), session);

    /// <summary>
    /// Throws <see cref="MultidropException.Invalid"/> for wrong arguments. It runs on the caller's thread:
    /// read settings, not state.
    /// </summary>
    protected virtual void Check(TProtocol device)
    {
    }

    /// <summary>How much longer than the device's <c>deadline</c> it may take. It runs on the caller's thread.</summary>
    protected virtual TimeSpan ExtraTime(TProtocol device) => TimeSpan.Zero;

    /// <summary>The sequence, inside the device actor.</summary>
    protected abstract ValueTask<TResult> RunAsync(TProtocol device, Session session);

    private static TProtocol Own(DeviceProtocol protocol) => protocol as TProtocol ?? throw MultidropException.Invalid(
        $"The device now has the driver {protocol.Setup.Driver.Name}. Ask the plant for its client again.");
}
