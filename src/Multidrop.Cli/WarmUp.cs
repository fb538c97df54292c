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
        if (args is not ["read" or "write" or "call", ..])
            return;

        // Akka compiles regular expressions that one call hardly uses. A plugin, though, may need to generate code.
        if (!HasFlag(args, "--plugin"))
            AppContext.SetSwitch("System.Runtime.CompilerServices.RuntimeFeature.IsDynamicCodeSupported", false);
        if (!HasFlag(args, "--url") && Environment.ProcessorCount > 1)
            new Thread(Load) { IsBackground = true }.UnsafeStart();
    }

    private static bool HasFlag(string[] args, string flag) =>
        Array.Exists(args, word => word.StartsWith(flag, StringComparison.Ordinal));

    private static void Load() => ActorSystem.Create("warm-up", Silent);
}
