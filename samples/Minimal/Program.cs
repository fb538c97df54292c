using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Multidrop;
using Multidrop.Modbus;

var builder = Host.CreateApplicationBuilder(args);
builder.Services.AddMultidrop(m => m.AddModbus().FromFile("plant.hocon"));
using var host = builder.Build();
await host.StartAsync();

var plant = host.Services.GetRequiredService<Plant>();
await plant.Device<LogoprintClient>("recorder").PrintAsync("Batch 42");
await foreach (var sample in plant.Subscribe("recorder/oven").Take(3))
    Console.WriteLine($"{sample.Time} {sample.Value} {sample.Quality}");
await host.StopAsync();
