using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Modbus.Tests;

public sealed class ConformanceTests
{
    private static readonly IReadOnlyDictionary<string, ConformanceCase> Cases = ConformanceCase.Load("jumo-logoprint");

    public static TheoryData<string> All => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(All))]
    public void TheDriverHoldsItsSideOf(string id)
    {
        var (one, play) = (Cases[id], Plays.Of(id));
        if (play.Act is not { } act)
        {
            AssertWithoutSending(one, play);
            return;
        }

        // Where the manual prints a request alone, a write's acknowledgement is its own first six bytes.
        var steps = one.Steps is [var lone] ? [lone, new(false, Envelope.Rtu.Wrap(1, lone.Bytes.AsSpan(1, 5)))] : one.Steps;
        Conformance.PlayDriver(steps, Plant(one), run => act(run.Plant.Device<LogoprintClient>("recorder")), play.Beside);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void TheSimulatorHoldsItsSideOf(string id) => VirtualTime.Run(async time =>
    {
        var (one, play) = (Cases[id], Plays.Of(id));
        await using var plant = new SimulatedPlant(Plant(one), time);
        var recorder = plant.Simulator<LogoprintSimulator>("recorder");
        var bench = new SimulatorBench(recorder);
        play.Arrange?.Invoke(recorder, bench);

        // The manual's one exception example contradicts its own rule that a count of 0 gets no reply.
        var steps = id.EndsWith("-codec-only", StringComparison.Ordinal) ? [one.Steps[0]] : one.Steps;
        Conformance.PlaySimulator(
            steps,
            bench,
            step => play.Before?.Invoke(recorder, step),
            showsEveryReply: !id.StartsWith("jumo-4.3", StringComparison.Ordinal));
        play.After?.Invoke(recorder, bench);
    });

    /// <summary>The driver never sends these requests. It must refuse to, or be unable to, and must understand the reply.</summary>
    private static void AssertWithoutSending(ConformanceCase one, Play play)
    {
        if (play.Refused is { } call)
        {
            Conformance.PlayDriver(
                [], Plant(one), run => call(run.Plant.Device<LogoprintClient>("recorder")).FailsAs(ErrorKind.Invalid));
        }

        var (driver, devices) = PlantTesting.SetupOf(Plant(one));
        var last = one.Steps[^1];
        var explained = driver.Explain(devices[0], last.Bytes, !last.FromHost, default);
        Assert.Equal(play.Explained, explained?.Fault ?? explained?.Summary);
    }

    private static Action<PlantBuilder> Plant(ConformanceCase one) => plant => plant.AddModbus().AddLink(new("line", "/dev/ttyS0")
    {
        Devices =
        [
            new("recorder", "logoprint")
            {
                Station = Math.Max(1, (int)one.Steps[0].Bytes[0]),
                ["addressing"] = one.Variant,
                ["check-identity"] = "off",
            },
        ],
    });
}
