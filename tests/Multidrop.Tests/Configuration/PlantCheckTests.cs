namespace Multidrop.Tests.Configuration;

public sealed class PlantCheckTests
{
    private static readonly DeviceOptions Recorder = new("recorder", "logoprint") { Station = 9 };

    private static readonly Dictionary<string, LinkOptions[]> Mistakes = new()
    {
        ["link 'line': There is no setting 'baudrate'. Did you mean 'baud'?"] = [RtuLine(1).With("baudrate", "9600")],
        ["link 'line': timeout: '500' is not a time."] = [RtuLine(1).With("timeout", "500")],
        ["link 'line': format: '8X1' is not a format."] = [RtuLine(1) with { Format = "8X1" }],
        ["link 'line': '10.0.0.1:502' is not an endpoint."] = [RtuLine(1) with { Endpoint = "10.0.0.1:502" }],
        ["link 'line': 'tcp://plc' needs a host and a port"] = [RtuLine(1) with { Endpoint = "tcp://plc" }],
        ["link 'line': A link has 1 to 1000 devices"] = [RtuLine()],
        ["link 'line': Replies of Modbus RTU carry no request number"] = [RtuLine(1) with { InFlight = 2 }],
        ["link 'line': Modbus RTU needs 8 data bits."] = [RtuLine(2) with { Format = "7E1" }],
        ["link 'line': A LOGOPRINT 500 cannot do 8E2."] = [RtuLine(Recorder) with { Format = "8E2" }],
        ["link 'line': A LOGOPRINT 500 runs at"] = [RtuLine(Recorder) with { Baud = 115200 }],
        ["link 'line': There is no setting 'addressing'."] = [RtuLine(1).With("addressing", "jbus")],
        ["link 'line': The plant already has a link 'line'"] = [RtuLine(1), RtuLine(Meter(2)) with { Endpoint = "COM2" }],
        ["link 'two': The link 'line' already uses /dev/ttyUSB0"] =
            [RtuLine(1), RtuLine(Meter(2)) with { Name = "two", Endpoint = SamePortOtherwise }],
        ["link 'two': The link 'line' already uses tcp://server:4001"] =
            [
                RtuLine(1) with { Endpoint = "tcp://server:4001" },
                RtuLine(Meter(2)) with { Name = "two", Endpoint = "tcp://server:4001" },
            ],
        ["device '1': The plant already has a device '1'"] = [RtuLine(1), RtuLine(1) with { Name = "two", Endpoint = "COM2" }],
        ["device 'twin': Station 1 is already taken by '1'"] = [RtuLine(Meter(1), Meter(1) with { Name = "twin" })],
        ["device 'b': 'b' speaks beeps, but '1' speaks Modbus RTU."] = [RtuLine(Meter(1), new DeviceOptions("b", "beeper"))],
        ["device 'b': 'b' and 'a' share a link"] = [RtuLine(new DeviceOptions("a", "beeper"), new DeviceOptions("b", "beeper"))],
        ["device '1': There is no driver 'modbus-rut'. Did you mean 'modbus-rtu'?"] =
            [RtuLine(Meter(1) with { Driver = "modbus-rut" })],
        ["device '1': The driver modbus-tcp cannot run on /dev/ttyUSB0."] = [RtuLine(Meter(1) with { Driver = "modbus-tcp" })],
        ["device '1': baud is the same for every device on a link."] = [RtuLine(Meter(1).With("baud", "1200"))],
        ["device '256': A Modbus station is 0 to 255"] = [RtuLine(Meter(256))],
        ["device 'a/b': The name 'a/b' holds a '/'"] = [RtuLine(Meter(1) with { Name = "a/b" })],
        ["tag 'hr:65535:f32': 2 addresses from 65535 do not lie within 0 to 65535."] = [RtuLine(Meter(1, "hr:65535:f32"))],
        ["tag 'hr:0': Device '1' already has a tag 'hr:0'"] = [RtuLine(Meter(1, "hr:0", "hr:0"))],
        ["tag 'hr:0': 'hr:0' can only be written."] = [RtuLine(Meter(0, "hr:0"))],
        ["tag 't': 'coil:0' is not a number"] = [RtuLine(Meter(1) with { Tags = [new("t", "coil:0") { Scale = 2 }] })],
        ["tag 't': scale: A scale of 0"] = [RtuLine(Meter(1) with { Tags = [new("t", "hr:0") { Scale = 0 }] })],
        ["tag 't': The recorder has no 'imput1'. Give a name, or a Modbus address such as hr:0x31:f32. Did you mean 'input1'?"] =
            [RtuLine(Recorder with { Tags = [new("t", "imput1")] })],
    };

    private static string SamePortOtherwise => OperatingSystem.IsWindows() ? "/DEV/TTYUSB0" : "/dev/../dev/ttyUSB0";

    public static TheoryData<string> Messages => [.. Mistakes.Keys];

    [Theory]
    [MemberData(nameof(Messages))]
    public void AMistakeIsToldOnceWithItsPlace(string message) =>
        Assert.StartsWith(message, Assert.Single(Check(Mistakes[message]).Split('\n')), StringComparison.Ordinal);

    [Theory]
    [InlineData(20_000, "125", "1300000000 addresses")]
    [InlineData(100, "1", "6500000 reads")]
    public void APlantThatAsksForTooMuchPollingIsRefusedBeforeAnyIsPlanned(int tags, string maxRead, string complaint)
    {
        var device = Meter(1).With("max-read", maxRead) with
        {
            Tags = [.. Enumerable.Range(0, tags).Select(i => new TagOptions($"t{i}", $"hr:{i % 500}[65000]"))],
        };

        Assert.Contains(
            complaint, PlantTesting.Problems(plant => plant.AddModbus().AddLink(RtuLine(device))), StringComparison.Ordinal);
    }

    [Fact]
    public void TwoLinksOnOnePortAreToldBesideALinksOwnMistake()
    {
        var problems = PlantTesting.Problems(plant => plant.AddModbus()
            .AddLink(RtuLine(Meter(1), Meter(1) with { Name = "twin" })).AddLink(RtuLine(Meter(2)) with { Name = "two" }));

        Assert.Contains("Station 1 is already taken", problems, StringComparison.Ordinal);
        Assert.Contains("already uses /dev/ttyUSB0", problems, StringComparison.Ordinal);
    }

    [Fact]
    public void ModbusReadsAreRefusedOnABroadcastAddress() => Assert.Contains(
        "Every device on the network would answer",
        PlantTesting.Problems(
            plant => plant.AddModbus().AddLink(TcpLine(Meter(1)) with { Endpoint = "udp://255.255.255.255:502" })),
        StringComparison.Ordinal);

    [Fact]
    public void AllOfAFilesMistakesAreToldInOneGoWithTheirLines()
    {
        var file = Path.GetTempFileName();
        File.WriteAllText(file, """
            multidrop.links.line {
              endpoint = /dev/ttyUSB0
              timout = 1s
              devices {
                a { driver = logoprint, tags.t = input7 }
                b { driver = modbus-rtu, station = 1 }
                c { station = 3 }
              }
            }
            """);

        var error = Assert.Throws<MultidropException>(() => PlantBuilder.From(plant => plant.AddModbus().FromFile(file)).Plan());
        File.Delete(file);

        Assert.Equal(["3", "5", "6", "7"], error.Problems.Select(problem => problem.Place[file.Length..].Split(':')[1]).Order());
    }

    [Fact]
    public void SeveralConnectionsToOneTcpDeviceAreNoMistake() =>
        Assert.Equal("", Check([TcpLine(Meter(1)), TcpLine(Meter(2)) with { Name = "two" }]));

    [Fact]
    public void ADeviceTakesWhatItLeavesOutFromItsLinkAndThenFromItsDriver()
    {
        var link = new LinkOptions("line", "COM3") { Retries = 4, Devices = [Recorder, Meter(1).With("retries", "0")] };

        var devices = PlantTesting.SetupOf(plant => plant.AddModbus().AddLink(link)).Devices;

        Assert.Equal(
            [(2.Seconds(), 4, 20.Seconds()), (1.Seconds(), 0, 10.Seconds())],
            devices.Select(device => (device.Timeout, device.Retries, device.LateWindow)));
    }

    [Fact]
    public void APlantFullOfMistakesIsToldWithinALimit()
    {
        var problems = Check([RtuLine(Meter(1, Enumerable.Range(0, 5000).Select(i => $"x{i}")))]).Split('\n');

        Assert.Equal((201, "the plant: 4800 more mistakes are not listed."), (problems.Length, problems[^1]));
    }

    private static string Check(LinkOptions[] links) =>
        PlantTesting.Problems(
            plant => Array.ForEach(links, link => plant.AddModbus().AddDriver(new BeeperDriver()).AddLink(link)));
}
