using Multidrop;
using Multidrop.Simulation;
using NewDriver;

await using var simulated = new SimulatedPlant(m => m
    .AddDriver(new PumpDriver())
    .AddLink(new("line1", "/dev/ttyUSB0") { Devices = [new("acid", "pump") { Station = 4 }] }));
await simulated.StartAsync();

var pump = simulated.Plant.Device<PumpClient>("acid");
await pump.WriteAsync("speed", 80);
await pump.DoseAsync(25);

// The driver has no code for what follows: the effect that it declares is enough.
simulated.Line("line1").FailOnce(Fault.LostReply);
try
{
    await pump.DoseAsync(10);
}
catch (MultidropException failure)
{
    Console.WriteLine($"{failure.Kind}: {failure.Message}");
}

Console.WriteLine($"The pump has dosed {await pump.ReadAsync<int>("total")} ml.");
