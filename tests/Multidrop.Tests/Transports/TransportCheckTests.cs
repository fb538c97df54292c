using Multidrop.Transports;

namespace Multidrop.Tests.Transports;

public sealed class TransportCheckTests
{
    [Theory]
    [InlineData("Linux", "/dev/ttyS0 format=8M1 direction=kernel rts-before=100ms rts-inverted=on echo=on")]
    [InlineData("Linux", "/dev/ttyS0 direction=rts rts-after=1s flow-control=xon-xoff serial-api=system-io-ports")]
    [InlineData("Windows", "COM3 format=8S1 flow-control=rts-cts")]
    [InlineData("Linux", "tcp://plc:502 baud=9600 format=8E1 echo=on silence=5ms keep-alive=0s local-port=5000 direction=auto")]
    [InlineData("Linux", "udp://192.0.2.255:5000 local-port=5000")]
    [InlineData("Linux", "tcp-listen://127.0.0.1:5000")]
    [InlineData("Linux", "tcp-listen://localhost:5000")]
    [InlineData("Linux", "tcp-listen://0.0.0.0:5000 peer=192.0.2.1:1025 keep-alive=1s")]
    [InlineData("Linux", "tcp-listen://[::]:5000 peer=2001:db8::1")]
    [InlineData("Windows", "slcan:COM3 bitrate=800000 baud=57600")]
    [InlineData("Linux", "socketcan:can0 bitrate=83333")]
    [InlineData("Other", "image:plc")]
    public void WhatATransportCanDoPasses(string system, string link) => Assert.Empty(Check(system, link));

    [Theory]
    [InlineData("Linux", "/dev/ttyS0 direction=rts flow-control=rts-cts", "flow-control", "cannot both")]
    [InlineData("Linux", "/dev/ttyS0 direction=kernel serial-api=system-io-ports", "direction", "needs Linux and")]
    [InlineData("Linux", "/dev/ttyS0 direction=kernel rts-after=101ms", "rts-after", "at most 100ms")]
    [InlineData("Linux", "/dev/ttyS0 rts-before=1ms", "rts-before", "direction = rts or kernel")]
    [InlineData("Linux", "/dev/ttyS0 format=8M1 serial-api=system-io-ports", "format", "Set serial-api = termios")]
    [InlineData("Other", "/dev/cu.usb format=8S1", "format", "only on Windows")]
    [InlineData("Windows", "COM3 serial-api=termios", "serial-api", "needs Linux")]
    [InlineData("Windows", "COM3 direction=kernel", "direction", "needs Linux")]
    [InlineData("Linux", "/dev/ttyS0 bitrate=19200", "bitrate", "a serial line has baud")]
    [InlineData("Linux", "/dev/ttyS0 local-port=1", "local-port", "no effect")]
    [InlineData("Linux", "tcp://plc:502 direction=rts", "direction", "no effect")]
    [InlineData("Linux", "tcp://plc:502 flow-control=xon-xoff", "flow-control", "no effect")]
    [InlineData("Linux", "tcp://plc:502 peer=192.0.2.1", "peer", "tcp-listen")]
    [InlineData("Linux", "udp://plc:502 keep-alive=1s", "keep-alive", "no effect")]
    [InlineData("Linux", "udp://plc:0", "endpoint", "Port 0")]
    [InlineData("Linux", "tcp://0.0.0.0:502", "endpoint", "no device's address")]
    [InlineData("Linux", "tcp://192.000.002.010:502", "endpoint", "read as 192.0.2.8")]
    [InlineData("Linux", "tcp-listen://127.0.0.1:0", "endpoint", "connects to")]
    [InlineData("Linux", "tcp-listen://0.0.0.0:5000", "peer", "Anyone could connect")]
    [InlineData("Linux", "tcp-listen://0.0.0.0:5000 peer=plc", "peer", "is not a peer")]
    [InlineData("Linux", "tcp-listen://0.0.0.0:5000 peer=5000", "peer", "is not a peer")]
    [InlineData("Linux", "tcp-listen://0.0.0.0:5000 peer=0.0.0.0", "peer", "is not a peer")]
    [InlineData("Linux", "tcp-listen://0.0.0.0:5000 peer=::1", "peer", "can never reach")]
    [InlineData("Linux", "slcan:/dev/ttyACM0 bitrate=83333", "bitrate", "10000, 20000")]
    [InlineData("Linux", "slcan:/dev/ttyACM0 echo=on", "echo", "no effect")]
    [InlineData("Windows", "socketcan:can0", "endpoint", "needs Linux")]
    public void WhatItCannotDoIsNamedWithItsSetting(string system, string link, string setting, string words)
    {
        var problem = Assert.Single(Check(system, link));

        Assert.Equal(setting, problem.Setting);
        Assert.Contains(words, problem.Message);
    }

    private static IEnumerable<(string Setting, string Message)> Check(string system, string link) =>
        TransportFactory.Check(Probe.Link(link.Split(' ')[0], link.Split(' ')[1..]), Enum.Parse<HostSystem>(system));
}
