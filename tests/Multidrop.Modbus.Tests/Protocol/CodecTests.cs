using CsCheck;
using Multidrop.Drivers;
using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

[Trait("Category", "Fuzz")]
public sealed class CodecTests
{
    private const string Seed = "0000000000001";

    private static readonly string[] Drivers = ["modbus-rtu", "modbus-tcp", "modbus-ascii", "logoprint"];

    private static readonly Gen<Function> TableFunctions = Gen.Enum<Function>().Where(function => function.IsTableAccess());

    private static readonly Envelope[] AllEnvelopes = [Envelope.Rtu, Envelope.Tcp, Envelope.Ascii];

    private static readonly Gen<Envelope> Envelopes = Gen.Int[0, AllEnvelopes.Length - 1].Select(i => AllEnvelopes[i]);

    private static readonly Gen<(int Station, byte[] Pdu)> Requests =
        from station in Gen.Int[1, 247]
        from function in TableFunctions
        from address in Gen.Int[0, 60_000]
        from values in Gen.Byte.Array[2, 240]
        let words = values[..(values.Length / 2 * 2)]
        select (station, function.IsRead() || function.IsSingleWrite()
            ? Pdu.Short(new byte[5], function, address, function == Function.WriteCoil ? Pdu.CoilOn : words.Length / 2).ToArray()
            : Pdu.WriteMany(function, address, words));

    /// <summary>Random bytes, and random PDUs in a good envelope, which get past the checksum.</summary>
    private static readonly Gen<byte[]> Garbage = Gen.OneOf(
        Gen.Byte.Array[1, 300],
        Gen.Select(
            Envelopes,
            Gen.Enum<Function>(),
            Gen.Byte[0, 14].Array[0, 12],
            (envelope, function, rest) => envelope.Wrap(1, [(byte)function, .. rest])),
        Gen.Select(
            Envelopes,
            Gen.Enum<Function>(),
            Gen.Byte[0, 7].Array[0, 20],
            (envelope, function, rest) => envelope.Wrap(1, [(byte)function, (byte)rest.Length, .. rest])),
        Gen.Select(Envelopes, Gen.Byte.Array[1, 253], (envelope, pdu) => envelope.Wrap(1, pdu)));

    [Fact]
    public void TheCrcIsTheCatalogueOnes() => Assert.Equal(0x4B37, RtuEnvelope.Crc("123456789"u8));

    [Fact]
    public void BitsSurvivePacking() =>
        Sample(Gen.Byte[0, 1].Array[0, 2000], bits => Assert.Equal(bits, Pdu.UnpackBits(Pdu.PackBits(bits), bits.Length)));

    [Theory]
    [InlineData("modbus-rtu")]
    [InlineData("modbus-tcp")]
    [InlineData("modbus-ascii")]
    public void ARequestSplitAnywhereIsAnsweredAndItsReplySplitAnywhereIsFound(string name)
    {
        var framing = FramingOf(name);
        Envelope envelope = name switch { "modbus-tcp" => Envelope.Tcp, "modbus-rtu" => Envelope.Rtu, _ => Envelope.Ascii };
        Sample(Requests, one =>
        {
            var request = new ModbusRequest(envelope, envelope.Wrap(one.Station, one.Pdu), Effect.Read);
            var bench = new SimulatorBench(new ModbusSimulator(envelope, one.Station, false, new StoppedClock()));
            foreach (var next in request.Frame.ToArray())
                bench.Tell([next]);
            var reply = Assert.Single(bench.TakeFrames());

            var reception = new Reception { Awaited = request, IsQuiet = true };
            for (var length = 1; length < reply.Length; length++)
                Assert.Equal(Cut.Incomplete, framing.Examine(reply.AsSpan(0, length), reception));
            Assert.Equal(Cut.Reply(request.ReplyLength, one.Station), framing.Examine([.. reply, 0xFF], reception));
            Assert.True(request.IsAnsweredBy(reply));
            Assert.All(
                request.Probes,
                probe => Assert.False(probe.IsAnsweredBy(reply) || probe.Shape == request.Shape || probe.Effect != Effect.Read));
        });
    }

    [Fact]
    public void TwoRequestsShareAShapeExactlyIfOnesReplyFitsTheOther() =>
        Sample(Gen.Select(TableFunctions, Gen.Int[0, 1], Gen.Int[1, 9]).Array[2], pair =>
        {
            var (a, b) = (Build(pair[0]), Build(pair[1]));
            var bench = new SimulatorBench(new ModbusSimulator(Envelope.Rtu, 1, false, new StoppedClock()));
            bench.Tell(a.Frame.Span);

            Assert.Equal(a.Shape == b.Shape, b.IsAnsweredBy(Assert.Single(bench.TakeFrames())));

            static ModbusRequest Build((Function Function, int Address, int Count) one) =>
                new(Envelope.Rtu, Envelope.Rtu.Wrap(1, one.Function switch
                {
                    Function.WriteCoils or Function.WriteRegisters =>
                        Pdu.WriteMany(one.Function, one.Address, new byte[2 * one.Count]),
                    _ => Pdu.Short(
                        new byte[5], one.Function, one.Address, one.Function == Function.WriteCoil ? Pdu.CoilOn : one.Count),
                }), Effect.Read);
        });

    [Fact]
    public void NoFlippedBitPassesTheRtuFraming()
    {
        var (framing, reply) = (FramingOf("modbus-rtu"), Envelope.Rtu.Wrap(1, [3, 4, 1, 2, 3, 4]));
        for (var bit = 0; bit < 8 * reply.Length; bit++)
        {
            byte[] damaged = [.. reply];
            damaged[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.NotEqual(CutKind.Reply, framing.Examine(damaged, default).Kind);
        }
    }

    [Fact]
    public void GarbageNeverBreaksAFramingAnExplanationOrASimulator()
    {
        var setups = Drivers.Select(SetupOf).ToList();
        Sample(Garbage.Array[1, 4], pieces =>
        {
            foreach (var (driver, devices) in setups)
            {
                var (framing, bench) =
                    (driver.CreateFraming(devices), new SimulatorBench(driver.CreateSimulators(devices, new StoppedClock())[0]));
                foreach (var bytes in pieces)
                {
                    Assert.InRange(framing.Examine(bytes, new() { IsQuiet = bytes.Length % 2 == 0 }).Length, 0, bytes.Length);
                    var (asRequest, asReply) =
                        (driver.Explain(devices[0], bytes, false, default), driver.Explain(devices[0], bytes, true, default));
                    Assert.All(
                        [.. asRequest?.Fields ?? [], .. asReply?.Fields ?? []],
                        field => Assert.InRange(field.Offset + field.Length, 0, bytes.Length));
                    bench.Tell(bytes);
                    Assert.All(bench.TakeFrames(), reply => Assert.InRange(reply.Length, 5, 513));
                }
            }
        });
    }

    [Fact]
    public void AnyTextIsAnAddressOrIsRefusedInWords()
    {
        string[] parts =
        [
            "hr", "coil", "input1", ":", ".", "0", "15", "65535", "0x", "40001", "99999999999999999999", "f32", "text(", ")",
            "cdab", "[", "]", " ", "-", "\n", "٣",
        ];
        var protocols = Drivers.Select(SetupOf).Select(setup => setup.Driver.CreateProtocol(setup.Devices[0])).ToList();
        Sample(Gen.Int[0, parts.Length - 1].Array[0, 8].Select(picks => string.Concat(picks.Select(pick => parts[pick]))), text =>
        {
            var errors = protocols.Select(one => Record.Exception(() => Assert.InRange(one.Locate(text).Length, 1, 65536)));
            foreach (var error in errors.OfType<Exception>())
                Assert.Equal(ErrorKind.Invalid, Assert.IsType<MultidropException>(error).Kind);
        });
    }

    private static void Sample<T>(Gen<T> cases, Action<T> check) =>
        cases.Sample(check, seed: Seed, iter: PlantTesting.FuzzIterations, threads: 1);

    private static (Driver Driver, IReadOnlyList<DeviceSetup> Devices) SetupOf(string driver) =>
        PlantTesting.SetupOf(
            plant => plant.AddModbus().AddLink(new("line", "tcp://127.0.0.1:502") { Devices = [new("device", driver)] }));

    private static Framing FramingOf(string name) => SetupOf(name).Driver.CreateFraming(SetupOf(name).Devices);

    private sealed class StoppedClock : TimeProvider
    {
        public override long GetTimestamp() => 0;
    }
}
