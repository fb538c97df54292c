using Multidrop.Transports;

namespace Multidrop.Testing;

/// <summary>Two serial ports with a cable between them, for two programs that each want to open one.</summary>
public sealed class NullModem : IDisposable
{
    private readonly PseudoTerminal host = PseudoTerminal.Open();
    private readonly PseudoTerminal device = PseudoTerminal.Open();

    public NullModem()
    {
        host.Start(device.Write);
        device.Start(host.Write);
    }

    public string HostPort => host.Path;

    public string DevicePort => device.Path;

    public void Dispose()
    {
        host.Dispose();
        device.Dispose();
    }
}
