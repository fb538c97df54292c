using System.Globalization;
using System.Runtime.InteropServices;
using Multidrop.Modbus;

namespace Multidrop.Cluster.Tests;

/// <summary>
/// One node as a process: PLANT NODE LISTEN REGISTER. It counts up in its own register of every device without pause, prints
/// how each write ends, and takes orders for single writes from standard input.
/// </summary>
internal static class NodeProgram
{
    public static async Task Main(string[] args)
    {
        using var stopping = new CancellationTokenSource();
        using var signal = PosixSignalRegistration.Create(PosixSignal.SIGTERM, context =>
        {
            context.Cancel = true;
            stopping.Cancel();
        });
        await using var node = new TestNode(new(args[1]) { ["listen"] = args[2] }, args[0], Console.Error.WriteLine);
        var register = Number(args[3]);
        var watching = WatchAsync(node.Plant);
        await node.StartAsync();
        new Thread(() => TakeOrders(node.Plant, stopping)) { IsBackground = true }.Start();
        var counting = node.Plant.Status.Select(device => CountAsync(node.Plant, device.Device, register, stopping.Token)).ToList();

        using var timer = new PeriodicTimer(50.Ms());
        for (string? told = null; !stopping.IsCancellationRequested; await timer.WaitForNextTickAsync())
        {
            if (Describe(node) is var status && status != told)
                Console.WriteLine(told = status);
        }

        await node.DisposeAsync();
        await Task.WhenAll([watching, .. counting]);
    }

    private static ushort Number(string text) => ushort.Parse(text, CultureInfo.InvariantCulture);

    private static string Describe(TestNode node)
    {
        var status = node.Plant.GetClusterStatus();
        var members = node.Context.System is { IsUp: true } system ? Akka.Cluster.Cluster.Get(system.Actors).State.Members : [];
        var oldest = members.Order(Akka.Cluster.Member.AgeOrdering).Select(member => ClusterSystem.NameOf(member.Address))
            .FirstOrDefault();
        var online = node.Plant.Status.Count(device => device.State == DeviceState.Online);
        return $"status {status.State} members={status.Members.Count}/{members.Count} online={online} " +
            $"links={string.Join(',', node.Links.Order())} plans={oldest == node.Name}";
    }

    private static async Task WatchAsync(Plant plant)
    {
        Dictionary<string, Quality> told = [];
        await foreach (var sample in plant.Subscribe("*"))
        {
            if (!told.TryGetValue(sample.Device, out var quality) || quality != sample.Quality)
                Console.WriteLine($"quality {sample.Device} {told[sample.Device] = sample.Quality}");
        }
    }

    private static async Task CountAsync(Plant plant, string device, int register, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(50.Ms());
        for (ushort value = 1; !stopping.IsCancellationRequested; value++)
        {
            await WriteAsync(plant, device, register, value);
            await timer.WaitForNextTickAsync(CancellationToken.None);
        }
    }

    private static void TakeOrders(Plant plant, CancellationTokenSource stopping)
    {
        while (Console.ReadLine()?.Split(' ') is [var device, var register, var value])
            _ = WriteAsync(plant, device, Number(register), Number(value));

        // The test has gone.
        stopping.Cancel();
    }

    private static async Task WriteAsync(Plant plant, string device, int register, ushort value)
    {
        var error = await Record.ExceptionAsync(() => plant.Device<ModbusClient>(device).WriteRegisterAsync(register, value));
        Console.WriteLine($"write {device} {register} {value} {(error is null ? "Done" : ((MultidropException)error).Kind)}");
    }
}
