using Akka.Actor;
using Akka.Dispatch;
using Multidrop.Timing;

namespace Multidrop.Simulation;

/// <summary>Has Akka run the plant's mailboxes on a <see cref="VirtualTime"/>'s thread.</summary>
internal sealed class VirtualDispatcher : MessageDispatcherConfigurator
{
    private const string Id = "multidrop-virtual-time";

    private readonly Dispatcher dispatcher;

    private VirtualDispatcher(ActorSystem system, IWorkQueue queue)
        : base(system.Dispatchers.DefaultDispatcherConfig, system.Dispatchers.Prerequisites) =>
        dispatcher = new(this, Id, throughput: 1, throughputDeadlineTime: null, new Factory(queue), TimeSpan.FromSeconds(1));

    public static string Install(ActorSystem system, IWorkQueue queue)
    {
        system.Dispatchers.RegisterConfigurator(Id, new VirtualDispatcher(system, queue));
        return Id;
    }

    public override MessageDispatcher Dispatcher() => dispatcher;

    private sealed class Factory(IWorkQueue queue) : ExecutorServiceFactory
    {
        public override ExecutorService Produce(string id) => new Executor(id, queue);
    }

    private sealed class Executor(string id, IWorkQueue queue) : ExecutorService(id)
    {
        public override void Execute(IRunnable run) => queue.Post(run);

        public override void Shutdown()
        {
        }
    }
}
