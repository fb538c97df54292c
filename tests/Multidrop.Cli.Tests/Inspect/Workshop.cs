using CsCheck;
using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Cli.Tests.Inspect;

/// <summary>Frames, plants and a folder of its own for the tests of the wire tools.</summary>
internal sealed class Workshop : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("multidrop-");

    /// <summary>A Modbus RTU frame, with a CRC that is worked out here and not by the driver.</summary>
    public static byte[] Rtu(string hex)
    {
        var (bytes, crc) = (Testing.Hex.Parse(hex), 0xFFFF);
        foreach (var next in bytes)
        {
            crc ^= next;
            for (var bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ ((crc & 1) * 0xA001);
        }

        return [.. bytes, (byte)crc, (byte)(crc >> 8)];
    }

    public static Gen<T> OneOf<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    public static string RtuText(string hex) => Values.Hex(Rtu(hex));

    public static LinkOptions Link(string driver, string endpoint, params int[] stations) => new("line", endpoint)
    {
        Devices = [.. stations.Select(station => new DeviceOptions($"d{station}", driver) { Station = station })],
    };

    public static async Task<SimulatorServer> ServeAsync(string driver, string endpoint, params int[] stations)
    {
        var server = new SimulatorServer(plant => plant.AddKnownDrivers().AddLink(Link(driver, endpoint, stations)));
        await server.StartAsync();
        return server;
    }

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public void Dispose() => folder.Delete(recursive: true);
}
