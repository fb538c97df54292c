using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>An operation that returns nothing.</summary>
internal abstract record Change : Operation<DeutschmannProtocol, Done>
{
    protected sealed override async ValueTask<Done> RunAsync(DeutschmannProtocol device, Session session)
    {
        await MakeAsync(device, session);
        return default;
    }

    protected abstract ValueTask MakeAsync(DeutschmannProtocol device, Session session);
}

/// <summary>Something that takes the controller longer than a reply usually does.</summary>
internal abstract record SlowChange : Change
{
    protected override TimeSpan ExtraTime(DeutschmannProtocol device) => 2 * device.SlowTimeout;
}
