using Akka.Actor;
using Akka.Hosting;
using Microsoft.Extensions.Hosting;
using Multidrop;
using Multidrop.Modbus;
using OwnActorSystem;

var builder = Host.CreateApplicationBuilder(args);
builder.Services.AddAkka("works", akka => akka
    .ConfigureLoggers(loggers => loggers.ClearLoggers().AddLoggerFactory())
    .WithMultidrop(m => m.AddModbus().FromFile("plant.hocon"))
    .WithActors((system, _) => system.ActorOf(Props.Create(() => new TankActor(system.GetPlant())), "tank")));

await builder.Build().RunAsync();
