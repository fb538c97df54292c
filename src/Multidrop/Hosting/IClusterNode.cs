using Akka.Actor;
using Multidrop.Plans;

namespace Multidrop.Hosting;

/// <summary>
/// This process's part in a cluster, which decides what runs here. The package Multidrop.Cluster has the only one.
/// </summary>
internal interface IClusterNode
{
    /// <summary>The plant has been created. Nothing runs yet.</summary>
    void Attach(PlantRuntime runtime);

    /// <summary>Ends when the node listens. It joins the others in the background.</summary>
    Task StartAsync(ActorSystem system);

    /// <summary>Takes on a reloaded plan, or refuses it as <see cref="ErrorKind.Invalid"/> and changes nothing.</summary>
    void Adopt(PlantPlan plan);

    /// <summary>The adopted plan's devices have their slots, and its links run.</summary>
    void OnAdopted();

    /// <summary>Runs an extension's work once this node has the lease of that name, and cancels it when the lease ends.</summary>
    Task RunOnOneNodeAsync(string name, Func<CancellationToken, Task> work, CancellationToken cancellation);

    /// <summary>Hands its links over and leaves the cluster.</summary>
    Task StopAsync();
}
