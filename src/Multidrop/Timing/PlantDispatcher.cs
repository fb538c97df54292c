using Akka.Actor;
using Akka.Dispatch;

namespace Multidrop.Timing;

/// <summary>
/// Has Akka run the plant's mailboxes where its clock says: on the <see cref="Relay"/>, or on a virtual time's one thread.
/// </summary>
internal sealed class PlantDispatcher : MessageDispatcherConfigurator
{
    public const string Id = "multidrop-dispatcher";

    private const int MessagesInOneGo = 32;

    private readonly Dispatcher dispatcher;

    private PlantDispatcher(ActorSystem system, Clock clock)
        : base(system.Dispatchers.DefaultDispatcherConfig, system.Dispatchers.Prerequisites) =>
        dispatcher = new(this, Id, MessagesInOneGo, throughputDeadlineTime: null, new Factory(clock), TimeSpan.FromSeconds(1));

    public static void Install(ActorSystem system, Clock clock) =>
        system.Dispatchers.RegisterConfigurator(Id, new PlantDispatcher(system, clock));

    public override MessageDispatcher Dispatcher() => dispatcher;

    private sealed class Factory(Clock clock) : ExecutorServiceFactory
    {
        public override ExecutorService Produce(string id) => new Executor(id, clock);
    }

    private sealed class Executor(string id, Clock clock) : ExecutorService(id)
    {
        public override void Execute(IRunnable run) => clock.PostStep(run);

        public override void Shutdown()
        {
        }
    }
}
