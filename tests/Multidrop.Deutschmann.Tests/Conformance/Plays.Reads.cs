using Multidrop.Drivers;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

internal static partial class Plays
{
    private static Cam Seven => new(1, 100, 300) { Number = 7 };

    private static Cam Eight => new(1, 400, 500) { Number = 8 };

    private static Cam Nine => new(2, 90, null, 50.Ms()) { Number = 9 };

    private static Cam Long => new(1, 0x012345, 0x026789) { Number = 7 };

    private static Action<SimulatedController> TwoCams => With("resolution-per-turn", 1024) + Holding(Seven, Eight);

    private static Action<SimulatedController> FullDeadTime =>
        With("counter-cam-count", 1) + Having(Code.SetIdletime, "03 05 0009 012C 01 04");

    private static Dictionary<string, Play> Reads() => new()
    {
        ["3.1.1-get-output"] = new(Running(10, 0, ElevenOutputs))
        {
            Codec = frames =>
            {
                Assert.Equal(frames[0], new SerialRecord().Request(new(0x30, Code.GetOutput, [])));
                Assert.True(new CommandRequest(new SerialRecord(), 0, new(Code.GetOutput)).IsAnsweredBy(frames[1]));
                Assert.Equal(ElevenOutputs, Rig.On(Bytes.Bits(new SerialRecord().ParseReply(frames[1])!.Parameters)));
            },
        },
        ["3.1.1-as-printed-reject"] = new(Running(10, 0, ElevenOutputs))
        {
            Codec = frames => Assert.Equal(
                Cut.Damaged(1), new SerialFraming()
                    .Examine(frames[1], new() { Awaited = new CommandRequest(new SerialRecord(), 0, new(Code.GetOutput)) })),
            Instead = (simulator, frames) => Assert.EndsWith("45 17", new SimulatorBench(simulator).Ask(Values.Hex(frames[0]))),
        },
        ["get-output"] = new(Running(10, 0, ElevenOutputs), Shows(ElevenOutputs, client => client.ReadOutputsAsync())),
        ["get-output-offset"] = new(
            Running(10, 0, ElevenOutputs), Shows([3, 5, 6, 9, 11, 15], client => client.ReadOutputsAsync(2))),
        ["get-input"] = new(controller => controller.Inputs = 0x8005, Shows([1, 3, 16], client => client.ReadInputsAsync())),
        ["get-next-cam"] = new(TwoCams, async client =>
            Assert.Equal((Seven, Eight), (await client.ReadNextCamAsync(0, 1), await client.ReadNextCamAsync(0, 1, 100)))),
        ["get-next-cam-end"] = new(TwoCams, Gives(null, client => client.ReadNextCamAsync(0, 1, 400))),
        ["get-next-cam-angle-time"] = new(Holding(Nine), Gives(Nine, client => client.ReadNextCamAsync(0, 2))),
        ["get-next-cam-mt"] = new(Holding(Long), Gives(Long, client => client.ReadNextCamAsync(0, 1))),
        ["get-next-cam-mt-end"] = new(Holding(Long), Gives(null, client => client.ReadNextCamAsync(0, 1, 0x012345))),
        ["get-back-cam"] = new(TwoCams, Gives(Seven, client => client.ReadPreviousCamAsync(0, 1, 400))),
        ["get-back-cam-mt"] = new(Holding(Long), Gives(Long, client => client.ReadPreviousCamAsync(0, 1, 0x030000))),
        ["get-idletime-short"] = new(
            With("dead-time-type", 2) + Having(Code.SetIdletime, "03 05 0009"),
            Gives(new DeadTime(5, 9.Ms(), 9.Ms()), client => client.ReadDeadTimeAsync(3, 5))),
        ["get-idletime"] = new(
            FullDeadTime,
            Gives(new DeadTime(5, 9.Ms(), 300.Ms(), UpdateDirection.Positive, 4), client => client.ReadDeadTimeAsync(3, 5))),
        ["get-position"] = new(Running(291, 0), Gives(291, client => client.ReadPositionAsync())),
        ["get-position-mt"] = new(Running(0x012345, 0), Gives(74565, client => client.ReadPositionAsync())),
        ["get-speed"] = new(Running(0, 600), Gives(new ShaftSpeed(600, 36), client => client.ReadSpeedAsync())),
        ["get-status"] = new(
            Running(0, 0), Gives(new ControllerStatus(0, 3, 1, true, false), client => client.ReadStatusAsync())),
        ["get-out-pos"] = new(
            With("output-count", 16) + Running(0, 0, 1, 10), Shows([1, 10], client => client.ReadOutputsAtAsync(200))),
        ["get-out-pos-offset"] = new(
            With("output-count", 16) + Running(0, 0, 1, 10), Shows([2], client => client.ReadOutputsAtAsync(200, 1))),
        ["get-out-pos-mt"] = new(
            With("output-count", 16) + Running(0, 0, 1), Shows([1], client => client.ReadOutputsAtAsync(0x012345))),
        ["get-display"] = new(Running(291, 600), Display(291)),
        ["get-display-mt"] = new(Running(0x012345, 600), Display(0x012345)),
        ["get-logic"] = new(
            Having(Code.SetLogic, "00 83 43 42 64 00 24 0A"), Gives(Rule, client => client.ReadLogicAsync(0, 3))),
        ["get-data-exist"] = new(
            controller => controller.AddCam(2, Seven), Gives(new ProgramUsage(true, false), client => client.ReadUsageAsync(2))),
        ["get-parameter"] = new(Nothing, Gives(360, client => client.ReadAsync<int>("resolution-per-turn"))),
        ["get-parameter-limits"] = new(Nothing, Gives(
            new ControllerParameter("active-program", 0x34, 0) { Minimum = 0, Maximum = 15 }, client =>
                client.ReadParameterAsync("0x34"))),
        ["get-parameter-revision"] = new(Nothing, Gives("312t", client => client.ReadAsync<string>("software-revision"))),
        ["get-parameter-missing"] = new(Nothing, IsRefused(0xFF, client => client.ReadAsync<uint>("parameter:0x100"))),
        ["get-output-name"] = new(
            With("name-length", 8) + Having(Code.SetOutName, "00 47 4C 55 45 20 47 55 4E"),
            Gives("GLUE GUN", client => client.ReadOutputNameAsync(1))),
        ["get-gateway-data"] = new(Running(291, 600, 1, 10, 32), GatewayData(291, 1, 10, 32)),
        ["get-gateway-data-mt"] = new(Running(0x012345, 600, 1), GatewayData(0x012345, 1)),
        ["get-eeprom-block"] = new(
            Counting, Gives(Hex.Parse("10 11 12 13 14 15 16 17"), client => client.ReadEepromBlockAsync(2, 8))),
        ["get-eeprom-block-128"] = new(Counting, Gives(Count, client => client.ReadEepromBlockAsync(0, 128))),
        ["get-l2000-data"] = new(Locon2000, Enables(false))
        {
            Outcome = controller => Assert.False(controller.IsProgrammingEnabled),
        },
        ["get-l2000-data-enabled"] = new(Locon2000, Enables(true, 1, 3)),
        ["leading-noise-codec-only"] = new(Running(291, 0), Gives(291, client => client.ReadPositionAsync()))
        {
            Instead = (simulator, frames) =>
                Assert.Equal(Values.Hex(frames[1].AsSpan(2)), new SimulatorBench(simulator).Ask("0D 0A" + Values.Hex(frames[0]))),
        },
    };

    private static byte[] Count => [.. Enumerable.Range(0, 128).Select(value => (byte)value)];

    private static void Counting(SimulatedController controller) =>
        controller.Tell(Code.SetEepromBlock, "00 80 01" + Values.Hex(Count));

    private static void Locon2000(SimulatedController controller)
    {
        controller["active-program"] = 2;
        controller.AddCam(2, new(1, 0, 10));
        controller.AddCam(2, new(3, 0, 10));
    }

    private static Func<DeutschmannClient, Task> Enables(bool both, params int[] on) => async client =>
    {
        var data = await client.WriteEnablesAsync(both, both);
        Assert.Equal((0, 0, 0, 2), (data.Fault, data.FaultValue, data.Status, data.Program));
        Assert.Equal(on, Rig.On(data.Outputs));
    };

    private static Func<DeutschmannClient, Task> GatewayData(int position, params int[] on) =>
        Yields("speed position outputs", 600, position, on);
}
