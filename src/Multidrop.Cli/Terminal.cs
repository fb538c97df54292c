using System.Runtime.InteropServices;
using Multidrop.Cli.Printing;
using Multidrop.Cli.Services;

namespace Multidrop.Cli;

/// <summary>All that the tool knows of its process, so that a test can stand in for it.</summary>
internal sealed record Terminal(Stream Out, TextWriter Error)
{
    public Func<TextReader> OpenInput { get; init; } = () => TextReader.Null;

    /// <summary>Whether standard output is a screen on which a table can be redrawn.</summary>
    public bool OutIsScreen { get; init; }

    /// <summary>Whether standard error is such a screen.</summary>
    public bool ErrorIsScreen { get; init; }

    /// <summary>Has a signal call the handler, which says whether it has dealt with it, until the result is disposed.</summary>
    public Func<PosixSignal, Func<bool>, IDisposable?> OnSignal { get; init; } = (_, _) => null;

    /// <summary>Who has started the process as a service.</summary>
    public Func<ServiceManager> Service { get; init; } = () => new();

    public static Terminal OfProcess()
    {
        if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
            Console.OutputEncoding = System.Text.Encoding.UTF8;
        var canRedraw = Environment.GetEnvironmentVariable("TERM") != "dumb";
        return new(new StandardOutput(), Console.Error)
        {
            OpenInput = () => Console.In,
            OutIsScreen = canRedraw && !Console.IsOutputRedirected,
            ErrorIsScreen = canRedraw && !Console.IsErrorRedirected,
            Service = () => Systemd.HasStartedUs ? Systemd.OfProcess() : new(),
            OnSignal = (signal, handle) => PosixSignalRegistration.Create(signal, context => context.Cancel = handle()),
        };
    }
}
