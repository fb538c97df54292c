using Multidrop.Cli;
using Multidrop.Cli.Services;

if (OperatingSystem.IsWindows() && args.Contains(ServiceManager.Flag))
    return WindowsService.Run(args);
WarmUp.BeginFor(args);
return await Tool.RunAsync(args, Terminal.OfProcess());

/// <summary>Declared so that ASP.NET Core's generator does not make it public.</summary>
internal partial class Program;
