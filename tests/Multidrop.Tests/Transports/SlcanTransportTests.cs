using System.Text;
using Multidrop.Drivers;
using Multidrop.Testing;
using Multidrop.Transports;

namespace Multidrop.Tests.Transports;

public sealed class SlcanTransportTests
{
    private const string PythonCanEcho = """
        import can, sys
        bus = can.Bus(interface="slcan", channel=sys.argv[1], sleep_after_open=0)
        print("ready")
        for m in bus:
            print(f"{m.arbitration_id:X} {m.is_extended_id} {m.is_remote_frame} {m.dlc} {m.data.hex()}".strip())
            m.arbitration_id += 1
            bus.send(m)
        """;

    [LinuxTheory]
    [InlineData("termios")]
    [InlineData("system-io-ports")]
    public async Task TheChannelIsSetUpUsedAndClosed(string api)
    {
        using var adapter = new Adapter(line => line switch
        {
            "C" => "t1231AA\r\a",
            "r7051" => "z\rnoise\rt70517F\r",
            _ => "\r",
        });
        await using var probe = await adapter.Probe("bitrate=500000", $"serial-api={api}").OpenAsync();

        probe.Send(new CanFrame(0x705, new byte[1]) { IsRemote = true }.ToBytes());

        Assert.Equal([0, 0, 7, 5, 0x7F], await probe.Received.NextAsync());
        await probe.DisposeAsync();
        Assert.Equal("C\rS6\rO\rr7051\rC\r"u8.ToArray(), await adapter.Heard.ReadAsync(15));
    }

    [LinuxFact]
    public async Task AnAdapterThatAnswersNothingIsTakenOnTrust()
    {
        using var adapter = new Adapter(_ => "");
        await using var probe = await Probe.OpenAsync($"slcan:{adapter.Path}");

        Assert.Equal("C\rS4\rO\r"u8.ToArray(), await adapter.Heard.ReadAsync(7));
    }

    [LinuxTheory]
    [InlineData("S4", "refuses bitrate = 125000")]
    [InlineData("O", "refuses to open its channel")]
    public async Task ARefusedCommandFailsTheOpening(string command, string expected)
    {
        using var adapter = new Adapter(line => line == command ? "\a" : "\r");
        await using var probe = adapter.Probe();

        Assert.Contains(expected, await probe.RefusalAsync());
    }

    [LinuxFact]
    public async Task OneRefusedFrameIsToleratedButARunEndsTheTransport()
    {
        using var adapter = new Adapter(line => line switch { "t0010" => "\a", "t0020" => "z\rt0030\r", _ => "\r" });
        await using var probe = await adapter.Probe().OpenAsync();
        for (var round = 0; round < 4; round++)
        {
            probe.Send(0, 0, 0, 1);
            probe.Send(0, 0, 0, 2);
            Assert.Equal([0, 0, 0, 3], await probe.Received.NextAsync());
        }

        for (var round = 0; round < 3; round++)
            probe.Send(0, 0, 0, 1);

        Assert.Contains("refuses to send", await probe.FailureAsync());
    }

    [LinuxFact]
    public async Task FramesLeaveNoFasterThanTheBusCarriesThem()
    {
        using var adapter = new Adapter(_ => "\r");
        await using var probe = await adapter.Probe("bitrate=10000").OpenAsync();

        probe.Send(new byte[12]);
        probe.Send(new byte[12]);
        var first = await probe.SentAsync();

        Assert.InRange(await probe.SentAsync() - first, TimeSpan.FromMilliseconds(13.5), TimeSpan.MaxValue);
    }

    [Fact]
    public void ThePortRunsAt115200BaudUnlessItIsSet()
    {
        Assert.Equal(115_200, PortSettings.Of(Probe.Link("slcan:COM3")).Baud);
        Assert.Equal(57_600, PortSettings.Of(Probe.Link("slcan:COM3", "baud=57600")).Baud);
    }

    [Fact]
    public void AnIdentifierThatDoesNotFitIsNotSent() => Assert.Throws<MultidropException>(() => CanBus.Outgoing([0, 0, 8, 0]));

    [NeedsFact("python:can", "python:serial")]
    public async Task PythonCanExchangesEveryKindOfFrameWithUs()
    {
        using var ours = PseudoTerminal.Open();
        using var theirs = PseudoTerminal.Open();
        ours.Start(theirs.Write);
        theirs.Start(ours.Write);
        await using var python = OutsideProgram.Start(Needs.Python, "-c", PythonCanEcho, theirs.Path);
        await python.ReadLineAsync();
        await using var probe = await Probe.OpenAsync($"slcan:{ours.Path}");
        (CanFrame Frame, string Seen)[] cases =
        [
            (new(0x407, new byte[] { 0x1B, 1, 2, 3, 4, 5, 6, 0xFF }), "407 False False 8 1b010203040506ff"),
            (new(0, Array.Empty<byte>()), "0 False False 0"),
            (new(0x705, new byte[1]) { IsRemote = true }, "705 False True 1"),
            (new(0x1ABCDEF0, new byte[] { 0xA5 }) { IsExtended = true }, "1ABCDEF0 True False 1 a5"),
            (new(0x12, new byte[8]) { IsExtended = true, IsRemote = true }, "12 True True 8"),
        ];

        foreach (var (frame, seen) in cases)
        {
            probe.Send(frame.ToBytes());
            Assert.Equal(seen, await python.ReadLineAsync());
            Assert.Equal((frame with { Identifier = frame.Identifier + 1 }).ToBytes(), await probe.Received.NextAsync());
        }
    }

    private sealed class Adapter : IDisposable
    {
        private readonly PseudoTerminal terminal = PseudoTerminal.Open();

        public Adapter(Func<string, string> answer)
        {
            var unfinished = "";
            terminal.Start(bytes =>
            {
                Heard.Add(bytes);
                var lines = (unfinished + Encoding.ASCII.GetString(bytes)).Split('\r');
                unfinished = lines[^1];
                foreach (var line in lines[..^1])
                    terminal.Write(Encoding.ASCII.GetBytes(answer(line)));
            });
        }

        public string Path => terminal.Path;

        public Inbox Heard { get; } = new();

        /// <summary>A transport that waits for the answers however loaded the machine is.</summary>
        public Probe Probe(params string[] settings) => new(
            Transports.Probe.Link($"slcan:{Path}", settings),
            (link, clock) =>
                new SlcanTransport(link, clock, TransportFactory.PortOpener(link)) { AnswerTime = Transports.Probe.Patience });

        public void Dispose() => terminal.Dispose();
    }
}
