using BatchLine;
using Multidrop;
using Multidrop.Melsec;
using Multidrop.Modbus;
using Multidrop.OmronNt;
using Multidrop.Simulation;

using var traces = new TracePrinter("Multidrop", Batches.Source.Name);
await using var line = new SimulatedPlant(m => m.AddOmronNt().AddMelsec().AddModbus().FromFile("plant.hocon"));
line.Simulator<MelsecSimulator>("plc")["D100"] = 41;
await line.StartAsync();

// A subscription counts from the call, so it keeps a key that is pressed before anyone reads it.
var presses = line.Plant.Events("terminal").Where(happened => happened.Name == "key-pressed");

// The operator waits for the terminal's link to open, and presses a key.
await line.Plant.Device<OmronNtClient>("terminal").ReadScreenAsync();
line.Simulator<OmronNtSimulator>("terminal").PressKey(1);

var press = await presses.FirstAsync();
await new Batches(line.Plant).StartNextAsync(press, CancellationToken.None);

Console.WriteLine($"The PLC's D100 is {line.Simulator<MelsecSimulator>("plc")["D100"]}.");
Console.WriteLine($"The chart says '{line.Simulator<LogoprintSimulator>("recorder").PrintedLines.Single()}'.");
traces.Print(press.Trace.TraceId);
