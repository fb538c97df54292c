using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

/// <summary>What a conformance case means: the controller's state, and the calls that make the conversation.</summary>
internal sealed record Play(Action<SimulatedController> Arrange, Func<DeutschmannClient, Task>? Drive = null)
{
    /// <summary>For a conversation that the driver never begins: what the codec makes of its frames.</summary>
    public Action<byte[][]>? Codec { get; init; }

    /// <summary>What the simulator must be like after the conversation.</summary>
    public Action<SimulatedController>? Outcome { get; init; }

    /// <summary>Takes the place of the conversation, for one that a simulator must not have.</summary>
    public Action<DeutschmannSimulator, byte[][]>? Instead { get; init; }

    public Action<DeutschmannSimulator>? Gateway { get; init; }

    public string Settings { get; init; } = "";

    public int Station { get; init; }

    /// <summary>The simulated gateway's controllers, where that is not just <see cref="Station"/>.</summary>
    public int[]? Stations { get; init; }

    /// <summary>Answers a frame beside the conversation in the simulator's stead.</summary>
    public (string Request, string Reply)? Aside { get; init; }
}

internal static partial class Plays
{
    public static IReadOnlyDictionary<string, Play> All { get; } =
        Reads().Concat(Writes()).Concat(Legacy()).Concat(Carriers()).ToDictionary(pair => "cam-" + pair.Key, pair => pair.Value);

    private static int[] ElevenOutputs => [2, 5, 9, 10, 14, 19, 21, 22, 25, 27, 31];

    private static string Rule => "not output3 = falling cam3 and input2 or not marker4 delay 10";

    private static void Nothing(SimulatedController controller)
    {
    }

    private static void Tell(this SimulatedController controller, Code code, string parameters) =>
        Assert.Equal(0, controller.Execute(new(0, code, Hex.Parse(parameters)), isPadded: false).Error);

    private static string Ask(this SimulatedController controller, Code code, string parameters = "") =>
        Drivers.Values.Hex(controller.Execute(new(0, code, Hex.Parse(parameters)), isPadded: false).Parameters);

    private static Action<SimulatedController> Running(int position, int speed, params int[] outputs) => controller =>
    {
        controller["active-program"] = 3;
        foreach (var output in outputs)
            controller.AddCam(3, new(output, 1, controller.IsMultiTurn ? 0x100000 : 359));
        (controller.TurnsPerMinute, controller.Position) = (speed, position);
    };

    private static Action<SimulatedController> With(string parameter, uint value) => controller => controller[parameter] = value;

    private static Action<SimulatedController> Holding(params Cam[] cams) => controller =>
        Array.ForEach(cams, cam => controller.AddCam(0, cam));

    private static Action<SimulatedController> Holds(params Cam[] cams) => controller =>
        Assert.Equal(cams, controller.Cams(0).Select(cam => cam with { Number = null }));

    private static Action<SimulatedController> Having(Code code, string parameters) => controller =>
        controller.Tell(code, parameters);

    private static Func<DeutschmannClient, Task> Gives<T>(T expected, Func<DeutschmannClient, Task<T>> call) =>
        async client => Assert.Equal(expected, await call(client));

    /// <summary>Reads addresses together, and compares their values; for outputs, the numbers of those that are on.</summary>
    private static Func<DeutschmannClient, Task> Yields(string addresses, params object?[] expected) => async client =>
    {
        var samples = await client.ReadManyAsync(addresses.Split(' '));
        Assert.Equal(expected, samples.Select(sample => sample.Value is bool[] on ? Rig.On(on) : sample.Value));
    };

    private static Func<DeutschmannClient, Task> Display(int position) =>
        Yields("fault program speed position", 0, 3, 600, position);

    private static Task<IReadOnlyList<Sample>> ReadDisplayAsync(this DeutschmannClient client) =>
        client.ReadManyAsync(["fault", "position"]);

    private static Func<DeutschmannClient, Task> Shows(int[] on, Func<DeutschmannClient, Task<bool[]>> call) =>
        async client => Assert.Equal(on, Rig.On(await call(client)));

    private static Func<DeutschmannClient, Task> IsRefused(int code, Func<DeutschmannClient, Task> call) =>
        async client => Assert.Equal(code, (await call(client).FailsAs(ErrorKind.Refused)).Code);

    private static void AsLegacy(SimulatedController controller) => controller.IsLegacy = true;
}
