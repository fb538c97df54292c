using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.ServiceProcess;

namespace Multidrop.Cli.Services;

/// <summary>Runs the tool under Windows' service manager. Stopping it is SIGTERM, and its log goes to the event log.</summary>
[SupportedOSPlatform("windows")]
internal sealed class WindowsService : ServiceBase
{
    private const int MoreMilliseconds = 10_000;
    private const int LookEveryMilliseconds = 2_000;

    private readonly string[] arguments;
    private readonly TaskCompletionSource ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Func<bool>? terminate;
    private Task<int>? running;
    private volatile bool isStopping;

    private WindowsService(string[] arguments)
    {
        this.arguments = arguments;
        ServiceName = "Multidrop";
        CanShutdown = true;
        AutoLog = false;
    }

    public static int Run(string[] arguments)
    {
        using var service = new WindowsService(arguments);
        Run(service);
        if (service.running is not null)
            return service.ExitCode;
        Console.Error.WriteLine($"multidrop: {ServiceManager.Flag} is for the service manager. At a prompt, leave it out.");
        return ExitStatus.Wrong;
    }

    protected override void OnStart(string[] args)
    {
        var terminal = new Terminal(Stream.Null, new EventLogWriter(ServiceName))
        {
            OnSignal = Listen,
            Service = () => new Manager(ready),
        };
        running = Task.Run(() => Tool.RunAsync(arguments, terminal));
        running.ContinueWith(OnEnded, TaskScheduler.Default);
        WaitFor(Task.WhenAny(ready.Task, running));
    }

    protected override void OnStop()
    {
        isStopping = true;
        terminate?.Invoke();
        WaitFor(running ?? Task.CompletedTask);
    }

    protected override void OnShutdown()
    {
        isStopping = true;
        terminate?.Invoke();
        running?.Wait(MoreMilliseconds);
    }

    private IDisposable? Listen(PosixSignal signal, Func<bool> handle)
    {
        if (signal == PosixSignal.SIGTERM)
            terminate = handle;
        return null;
    }

    /// <summary>A service that exits without saying so has failed, which is what sets off the manager's recovery.</summary>
    private void OnEnded(Task<int> ended)
    {
        if (ended.Exception is { } crash)
            new EventLogWriter(ServiceName).WriteLine($"multidrop: {crash.InnerException}");
        if (!isStopping)
            Environment.Exit(ended.IsCompletedSuccessfully ? ended.Result : ExitStatus.Failed);
    }

    private void WaitFor(Task work)
    {
        while (Task.WaitAny([work], LookEveryMilliseconds) < 0)
            RequestAdditionalTime(MoreMilliseconds);
    }

    private sealed class Manager(TaskCompletionSource ready) : ServiceManager
    {
        public override void Ready() => ready.TrySetResult();
    }
}
