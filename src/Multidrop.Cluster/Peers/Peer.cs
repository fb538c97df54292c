using System.Diagnostics;
using Akka.Actor;
using Multidrop.Devices;
using Multidrop.Drivers;
using Multidrop.Operations;

namespace Multidrop.Cluster;

/// <summary>Another node: the actor that uses its devices, and the one that serves ours to it.</summary>
internal sealed class Peer(string name)
{
    /// <summary>Bounds the client's mailbox too. The owner keeps each device's own <c>queue-limit</c>.</summary>
    private const int MostCalls = 10_000;

    private int calls;

    public string Name => name;

    public IActorRef Client { get; set; } = ActorRefs.Nobody;

    public IActorRef Server { get; set; } = ActorRefs.Nobody;

    public void Submit(RemoteCall remote)
    {
        if (Interlocked.Increment(ref calls) <= MostCalls)
        {
            Client.Tell(remote, ActorRefs.NoSender);
            return;
        }

        End(remote, new MultidropException(ErrorKind.Overloaded, FormattableString.Invariant(
            $"{MostCalls} calls are already waiting for node {name}. Call less often, or await each call.")));
    }

    public void End(RemoteCall remote, Exception? error)
    {
        Interlocked.Decrement(ref calls);
        remote.Call.End(error is MultidropException failure ? remote.Device.Place(failure) : error);
    }
}

/// <summary>A call on its way to the device's owner.</summary>
internal sealed record RemoteCall(Call Call, DeviceSetup Device, long Fingerprint)
{
    /// <summary>The caller's own span serves where ours is not recorded. It is current only on the caller's thread.</summary>
    public ActivityContext Trace { get; } = (Call.Span ?? Activity.Current)?.Context ?? default;

    public bool MayWrite => OperationInfo.Of(Call.Operation.GetType()).Effect != Effect.Read || Call.Operation.IsDestructive;
}
