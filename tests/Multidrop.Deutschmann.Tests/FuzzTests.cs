using CsCheck;
using Multidrop.Drivers;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

[Trait("Category", "Fuzz")]
public sealed class FuzzTests
{
    /// <summary>Mostly small numbers, so that programs, outputs and lengths are often valid.</summary>
    private static readonly Gen<byte> Likely = Gen.Frequency(
        (5, Gen.Byte[0, 3]), (2, Gen.Const<byte>(0x0B)), (2, Gen.Byte[0, 0x60]), (1, Gen.Byte));

    [Theory]
    [MemberData(nameof(Rig.Interfaces), MemberType = typeof(Rig))]
    public void GarbageBreaksNoFramingExplanationOrSimulator(string carrier)
    {
        var (driver, devices) = PlantTesting.SetupOf(plant =>
            Rig.Configure(carrier)(plant.AddProcessImage("card", new PlainMemory())));
        var simulator = Rig.Standalone(carrier, new ManualTime());
        var (bench, request) = (new SimulatorBench(simulator), new CommandRequest(new SerialRecord(), 0, new(Code.GetOutput)));
        Fuzz(Likely.Array[1, 32], bytes =>
        {
            Assert.InRange(driver.CreateFraming(devices).Examine(bytes, new() { Owed = [request] }).Length, 0, bytes.Length);
            request.IsAnsweredBy(bytes);
            foreach (var explanation in new[] { driver.Explain(devices[0], bytes, true, default),
                driver.Explain(devices[0], bytes, false, default) })
            {
                Assert.All(explanation?.Fields ?? [], field => Assert.InRange(field.Offset + field.Length, 1, bytes.Length));
            }

            if (simulator.Image is { } image)
            {
                Assert.True(image.WriteAsync(0, bytes, default).AsTask().IsCompletedSuccessfully);
                Assert.True(image.ReadAsync(0, new byte[32], default).AsTask().IsCompletedSuccessfully);
            }
            else
            {
                bench.Tell(bytes);
            }
        });
    }

    [Theory]
    [InlineData("off")]
    [InlineData("on")]
    public void TheSimulatorAnswersAnyCommandWithAReplyOfItsLayout(string multiTurn)
    {
        var controller = Rig.Standalone($"rs232 multi-turn={multiTurn}", new ManualTime()).Controller;
        Fuzz(Gen.Select(PropertyTests.Codes, Likely.Array[0, 12]).Array[20], commands =>
        {
            foreach (var (code, parameters) in commands)
            {
                controller.IsProgrammingEnabled = true;
                var (reply, layout) = (controller.Execute(new(0, code, parameters), isPadded: false), Command.Of(code).Reply);
                Assert.True(
                    reply.Error != 0 || (reply.Parameters.Length >= layout.Least && reply.Parameters.Length <= layout.Most));
            }
        });
    }

    [Fact]
    public void AnyRepliesEndAReadWithAValueOrAnOrdinaryError() => PlantTesting.Simulate(
        Rig.Configure("ethernet retries=0 offline-after=1000000 late-window=0s"),
        async (plant, _) =>
        {
            string[] calls =
            [
                "read-display", "read-outputs", "read-inputs", "read-gateway-data", "read-identity",
                "read-parameter name=unit-name",
                "read-cams program=0 output=1", "read-dead-time program=0 output=1", "read-logic program=0 target=1",
                "read-output-name output=1",
                "read-limits", "read-configuration", "read-system", "read-gear", "read-log-entry entry=0",
                "read-mat program=0 position=0",
                "read-program program=0", "read-eeprom",
            ];
            for (var i = 0; i < PlantTesting.FuzzIterations; i++)
            {
                var words = calls[i % calls.Length].Split(' ');
                var error = await Record.ExceptionAsync(() => plant.Plant.CallAsync("cam0", words[0], words[1..]));
                Assert.True(error is null or MultidropException { InnerException: null }, $"{error}");
            }
        },
        plant => plant.Line("line").Replace("cam0", new Babbler()));

    [Fact]
    public void GarbageInAFileOrAnAddressIsInvalidAndNothingWorse()
    {
        var (driver, devices) = PlantTesting.SetupOf(Rig.Configure("rs232"));
        var protocol = driver.CreateProtocol(devices[0]);
        (string Text, Action<string> Parse)[] subjects =
        [
            (File.ReadAllText(ProgramTests.Sample), text => ProgramFile.Parse(text, "a")),
            (File.ReadAllText(FileTests.Backup), text => BackupFile.Parse(text, "b")),
            ("parameter:0x34:max:i32", text => protocol.Locate(text)),
            ("process:output12[3]", text => protocol.Locate(text)),
        ];
        var junk = Gen.OneOf(Gen.String[Gen.Char["0199,;:\"\n\t-.#[]s "], 0, 12], Gen.String[0, 3], Gen.Const("null"));
        Fuzz(Gen.Select(Gen.Double.Unit, Gen.Int[0, 8], junk), edit => Array.ForEach(subjects, subject =>
        {
            var at = (int)(edit.Item1 * subject.Text.Length);
            var error = Record.Exception(() =>
                subject.Parse(subject.Text[..at] + edit.Item3 + string.Concat(subject.Text.Skip(at + edit.Item2))));
            Assert.True(error is null or MultidropException { Kind: ErrorKind.Invalid }, $"{error}");
        }));
    }

    private static void Fuzz<T>(Gen<T> inputs, Action<T> test) =>
        inputs.Sample(test, seed: PropertyTests.Seed, iter: PlantTesting.FuzzIterations, threads: 1);

    /// <summary>Answers each request with a well-formed record of random content.</summary>
    private sealed class Babbler() : Simulation.Simulator(TimeProvider.System)
    {
        protected override Simulation.SimulatorReceiver Connect(Simulation.SimulatorPort port) => new Receiver(port);

        private sealed class Receiver(Simulation.SimulatorPort port) : Simulation.SimulatorReceiver
        {
            private readonly Random random = new(3);

            protected override void Receive(ReadOnlySpan<byte> bytes)
            {
                var request = EthernetRecord.ParseStart(bytes)!;
                var order = new Order(request.Code, request.Parameters);
                var reply = new byte[random.Next(order.LeastReply, order.MostReply + 1)];
                random.NextBytes(reply);
                reply = [.. reply.Select(next => random.Next(3) == 0 ? next : (byte)0)];
                order.Echo.CopyTo(reply);
                port.Send(EthernetRecord.Wrap(random.Next(20) == 0 ? request.Fail(252) : request.Answer(reply)));
            }
        }
    }
}
