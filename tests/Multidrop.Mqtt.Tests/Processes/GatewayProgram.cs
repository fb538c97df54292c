using System.Runtime.InteropServices;

namespace Multidrop.Mqtt.Tests;

/// <summary>A gateway as a process: PLANT [NODE]. It prints its log, and reloads for each line of its input.</summary>
internal static class GatewayProgram
{
    public static OutsideProgram Start(params string[] arguments) =>
        OutsideProgram.Start("dotnet", [typeof(GatewayProgram).Assembly.Location, .. arguments]);

    public static async Task Main(string[] args)
    {
        var stopping = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var signal = PosixSignalRegistration.Create(PosixSignal.SIGTERM, context =>
        {
            context.Cancel = true;
            stopping.TrySetResult();
        });
        await using var gateway = new Gateway(args[0], args.ElementAtOrDefault(1), Console.WriteLine);
        await gateway.StartAsync();
        new Thread(() =>
        {
            while (Console.ReadLine() is not null)
            {
                gateway.Plant.ReloadAsync().Wait();
                Console.WriteLine("reloaded");
            }

            // The test has gone.
            stopping.TrySetResult();
        })
        { IsBackground = true }.Start();
        await stopping.Task;
    }
}
