using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Testing;

/// <summary>Plays a conversation against a driver, through the whole runtime, and against a simulator.</summary>
public static class Conformance
{
    /// <summary>
    /// Puts a script in the place of the link's devices, runs the calls, and checks that exactly the conversation took place.
    /// </summary>
    public static void PlayDriver(
        IEnumerable<ConformanceStep> steps,
        Action<PlantBuilder> plant,
        Func<DriverRun, Task> act,
        Func<byte[], byte[]?>? beside = null) =>
        VirtualTime.Run(async time =>
        {
            await using var simulated = new SimulatedPlant(builder => plant(builder.WithoutPolls()), time);
            var script = new ScriptedDevice(steps, time) { Beside = beside ?? (_ => null) };
            var link = Assert.Single(simulated.Plant.Runtime.Plan.Links);
            foreach (var device in link.Devices)
                simulated.Line(link.Name).Replace(device.Name, script);
            await simulated.StartAsync();
            try
            {
                await time.Delay(TimeSpan.FromMilliseconds(1));
                await act(new(simulated.Plant, script, time));
                await time.Delay(TimeSpan.FromMilliseconds(200));
            }
            finally
            {
                script.AssertNoMismatch();
            }

            script.AssertFinished();
        });

    /// <summary>Sends each of the host's steps, and checks that the device's steps, and nothing else, come back.</summary>
    /// <param name="steps">The conversation.</param>
    /// <param name="bench">The connection to the simulator, set up as the case says.</param>
    /// <param name="before">Called with each step's index, to let happen in the device what the conversation needs.</param>
    /// <param name="showsEveryReply">False if the case leaves out the answer to its last request.</param>
    public static void PlaySimulator(
        IReadOnlyList<ConformanceStep> steps, SimulatorBench bench, Action<int>? before = null, bool showsEveryReply = true)
    {
        List<byte> sent = [];
        for (var i = 0; i < steps.Count; i++)
        {
            before?.Invoke(i);
            sent.AddRange(bench.TakeFrames().SelectMany(frame => frame));
            if (steps[i].FromHost)
            {
                Assert.Equal("", Values.Hex([.. sent]));
                bench.Tell(steps[i].Bytes);
                continue;
            }

            Assert.Equal(Values.Hex(steps[i].Bytes), Values.Hex([.. sent.Take(steps[i].Bytes.Length)]));
            sent.RemoveRange(0, steps[i].Bytes.Length);
        }

        if (showsEveryReply)
            Assert.Equal("", Values.Hex([.. sent, .. bench.TakeFrames().SelectMany(frame => frame)]));
    }
}

public sealed record DriverRun(Plant Plant, ScriptedDevice Script, VirtualTime Time);
