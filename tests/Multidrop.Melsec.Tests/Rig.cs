using Multidrop.Drivers;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Melsec.Tests;

/// <summary>A plant with the link "net", whose first device is "plc", running against its simulator in virtual time.</summary>
internal sealed record Rig(SimulatedPlant Simulated, VirtualTime Time)
{
    public const string Tcp = "tcp://127.0.0.1:5000";
    public const string Udp = "udp://127.0.0.1:5000";

    public Plant Plant => Simulated.Plant;

    public MelsecClient Plc => Plant.Device<MelsecClient>("plc");

    public MelsecSimulator Module => Simulated.Simulator<MelsecSimulator>("plc");

    public SimulatedLine Line => Simulated.Line("net");

    /// <summary>The first byte of each frame that the host has sent, in binary coding.</summary>
    public string Commands => string.Join(' ', Line.Requests().Select(frame => frame[..2]));

    /// <summary>A device with settings such as <c>coding=ascii cpu=A2N</c>.</summary>
    public static DeviceOptions Device(string settings = "", string name = "plc") => settings
        .Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(setting => setting.Split('='))
        .Aggregate(new DeviceOptions(name, "melsec"), (device, setting) => device.With(setting[0], setting[1]));

    public static Action<PlantBuilder> PlantOf(string endpoint, params DeviceOptions[] devices) =>
        plant => plant.AddMelsec().AddLink(new("net", endpoint) { Devices = devices });

    public static void Run(Func<Rig, Task> test, string settings = "", string endpoint = Tcp) =>
        Run(test, endpoint, Device(settings));

    public static void Run(Func<Rig, Task> test, string endpoint, params DeviceOptions[] devices) =>
        PlantTesting.Simulate(PlantOf(endpoint, devices), async (plant, time) =>
        {
            await time.Delay(1.Ms());
            await test(new(plant, time));
        });

    /// <summary>A simulator alone, to be spoken to in bytes.</summary>
    public static MelsecSimulator Simulator(TimeProvider time, string settings = "")
    {
        var (driver, devices) = PlantTesting.SetupOf(PlantOf(Tcp, Device(settings)));
        return (MelsecSimulator)driver.CreateSimulators(devices, time)[0];
    }

    public static void Bench(Func<MelsecSimulator, SimulatorBench, VirtualTime, Task> test, string settings = "") =>
        VirtualTime.Run(time =>
        {
            var module = Simulator(time, settings);
            return test(module, new(module, Carrier.Tcp), time);
        });

    public static ushort[] Ramp(int count) => [.. Enumerable.Range(0x1000, count).Select(value => (ushort)value)];

    public static byte[] Bytes(int count) => [.. Enumerable.Range(0, count).Select(value => (byte)value)];

    public static bool[] Bits(string digits) => [.. digits.Select(digit => digit == '1')];

    public static ushort[] Words(params int[] values) => [.. values.Select(value => (ushort)value)];
}
