using Akka.Actor;

namespace Multidrop.Cli;

/// <summary>
/// A third of a short command's time goes into loading the actor system's code. A second core does that, by starting a system
/// that is never used, while the first reads the arguments and checks the plant.
/// </summary>
internal static class WarmUp
{
    private const string Silent = """
        akka {
          loggers = []
          loglevel = OFF
          stdout-loglevel = OFF
          coordinated-shutdown.run-by-clr-shutdown-hook = off
          scheduler.tick-duration = 10s
        }
        """;

    public static void BeginFor(string[] args)
    {
        if (args is ["read" or "write" or "call", ..] && Environment.ProcessorCount > 1)
            new Thread(Load) { IsBackground = true }.UnsafeStart();
    }

    private static void Load() => ActorSystem.Create("warm-up", Silent);
}
