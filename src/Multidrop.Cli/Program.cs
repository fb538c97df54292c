using Multidrop.Cli;
using Multidrop.Cli.Services;

if (OperatingSystem.IsWindows() && args.Contains(ServiceManager.Flag))
    return WindowsService.Run(args);
WarmUp.BeginFor(args);
return await Tool.RunAsync(args, Terminal.OfProcess());
