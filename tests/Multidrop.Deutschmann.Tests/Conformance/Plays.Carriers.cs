using Multidrop.Drivers;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

internal static partial class Plays
{
    private static Action<SimulatedController> Turning => Running(123, 14, 1, 10);

    private static Play DeadTimes => new(Turning + Having(Code.SetIdletime, "03 05 0009 012C"), ReadsDeadTimes) { Station = 2 };

    private static Func<DeutschmannClient, Task> ReadsDeadTimes =>
        Gives(new DeadTime(5, 9.Ms(), 300.Ms()), client => client.ReadDeadTimeAsync(3, 5));

    private static Play Absent =>
        new(Nothing, IsRefused(254, client => client.ReadDeadTimeAsync(3, 5))) { Station = 2, Stations = [0] };

    private static Play SelectsThree => new(Nothing, client => client.WriteGatewayIdAsync(3)) { Stations = [0, 3] };

    private static Dictionary<string, Play> Carriers() => new()
    {
        ["2.3.7.3-get-display"] = new(Nothing, client => client.ReadDisplayAsync().FailsAs(ErrorKind.Timeout))
        {
            Settings = "retries=0",
            Instead = (simulator, frames) =>
                Assert.Equal(
                    "0B 08 00 0F 00 00 00 14 00 00", new SimulatorBench(simulator, Carrier.Tcp).Ask(Values.Hex(frames[0]))),
        },
        ["2.3.7.3-as-printed-codec-only"] = new(Nothing)
        {
            Codec = frames => Assert.Equal(Cut.Incomplete, new EthernetFraming().Examine(frames[0], default)),
            Instead = (simulator, frames) =>
                Assert.Equal("", new SimulatorBench(simulator, Carrier.Tcp).Ask(Values.Hex(frames[0]))),
        },
        ["ethernet-get-display"] = new(Running(291, 600), Display(291)),
        ["ethernet-get-position-mt"] = new(Running(0x012345, 0), Gives(0x012345, client => client.ReadPositionAsync()))
        {
            Station = 2,
        },
        ["ethernet-offline"] = new(Nothing, async client => Assert.Equal(254, (await client.ReadDisplayAsync())[0].Error?.Code))
        {
            Station = 1,
            Stations = [0],
        },

        ["3.1.2.1-get-typ"] = Locon2,
        ["interbus-process"] = new(Turning, Process(123, 14, 0, 1, 10)),
        ["interbus-fault-and-quit"] = new(Running(123, 0) + (controller => controller.Fault = 100), async client =>
        {
            await Process(123, null, 100)(client);
            await client.AcknowledgeFaultAsync();
            await Process(123, 0, 0)(client);
        }),
        ["interbus-slow-reply"] = new(Turning, Gives(123, client => client.ReadPositionAsync()))
        {
            Gateway = simulator => simulator.ReplyDelay = TimeSpan.FromMicroseconds(1),
        },
        ["interbus-unknown-command"] = new(Nothing)
        {
            Codec = frames => Assert.Equal(252, new InterbusRecord(8).ParseReply(frames[1])!.Error),
        },

        ["lon-get-idletime"] = DeadTimes with { Codec = frames => AssertTrailer(new("LON", hasTrailer: true), frames[1]) },
        ["profibus-gateway-13"] = DeadTimes,
        ["profibus-gateway-17"] = DeadTimes with { Settings = "process-data=on" },
        ["profibus-gateway-offline"] = Absent with { Settings = "process-data=on" },
        ["set-gateway-id"] = SelectsThree,
        ["arcnet-get-idletime"] = DeadTimes with
        {
            Codec = frames => AssertTrailer(new("ARCNET", hasTrailer: true, 5), frames[1]),
        },
        ["arcnet-offline"] = Absent,

        ["profibus-direct-13"] = DeadTimes with { Station = 0 },
        ["profibus-direct-15-27"] = new(
            With("output-count", 48) + Running(0x012345, 14, 1, 10, 48) + Having(Code.SetIdletime, "03 05 0009 012C"),
            async client =>
            {
                await client.WriteLogicInputsAsync(0x8001);
                await client.ReadAsync<int>("dead-time-base");
                await ReadsDeadTimes(client);
                await Process(0x012345, 14, 0, 1, 10, 48)(client);
            })
        {
            Settings = "logic-bytes=2",
            Outcome = controller => Assert.Equal(0x8001u, controller.Inputs),
        },
        ["profibus-direct-14-27"] = new(Turning, async client =>
        {
            await client.WriteLogicInputsAsync(5);
            await Yields("position process:program", 123, 3)(client);
        })
        {
            Settings = "logic-bytes=1 cyclic-jobs=on",
            Outcome = controller => Assert.Equal(5u, controller.Inputs),
        },
        ["profibus-direct-error"] = new(Turning)
        {
            Settings = "logic-bytes=1",
            Codec = frames => Assert.Equal(
                (252, null),
                (new DirectRecord(1).ParseReply(frames[1])!.Error, new DirectRecord(1).ProcessDataIn(frames[1])!.Fault)),
        },

        ["2.3.6.7.1-get-idletime"] = new(
            Having(Code.SetIdletime, "03 05 0009 0009"),
            Gives(new DeadTime(5, 9.Ms(), 9.Ms()), client => client.ReadDeadTimeAsync(3, 5))),
        ["2.3.6.8-select-present"] = SelectsThree,
        ["2.3.6.8-select-absent"] = new(Nothing, IsRefused(1, client => client.WriteGatewayIdAsync(3))),
        ["2.3.6.13.1-process-data"] = new(Turning, Process(123, 14, 0, 1, 10)),
        ["2.3.6.14-error-quit"] = Acknowledges,
        ["get-gateway-id"] = new(Nothing, Gives(3, client => client.ReadGatewayIdAsync())) { Stations = [3, 0] },
        ["devicenet-error-and-quit"] = new(Nothing, IsRefused(254, client => client.ReadPositionAsync()))
        {
            Station = 1,
            Stations = [0]
        },
        ["devicenet-process-bus-error"] = new(Turning, IsRefused(0x10002, client => client.ReadAsync<int>("process:position")))
        {
            Gateway = simulator => simulator.BusError = 2,
            Codec = frames => Assert.Equal([1, 10], Rig.On(DeviceNetRecord.ParseStrobe(frames[0]).Outputs)),
        },
        ["devicenet-process-gateway-error"] = new(Turning + (controller => controller.Fault = 100), Process(123, null, 100)),
    };

    private static void AssertTrailer(GatewayRecord format, byte[] reply) =>
        Assert.Equal(new ProcessData { Position = 123, Speed = 14 }, format.ProcessDataIn(reply));

    private static Func<DeutschmannClient, Task> Process(int position, int? speed, int fault, params int[] on) =>
        Yields("process:position process:speed process:fault process:outputs", position, speed, fault, on);
}
