using Microsoft.Extensions.Hosting;
using Multidrop.Simulation;

namespace Multidrop.Product.Tests.Manual;

/// <summary>What a block of the manual may use without declaring it.</summary>
public sealed record Ambient(
    HostApplicationBuilder Builder, IHost Host, SimulatedPlant Simulated, VirtualTime Time, CancellationToken Token)
{
    // Members of a class, so that a block may declare variables of the same names.
    internal const string Source = """
        global using System.Diagnostics;
        global using Microsoft.Extensions.DependencyInjection;
        global using Microsoft.Extensions.Hosting;
        global using Microsoft.Extensions.Logging;
        global using static Given;

        public static class Given
        {
            public static Multidrop.Product.Tests.Manual.Ambient Values = null!;

            public static HostApplicationBuilder builder => Values.Builder;
            public static IHost host => Values.Host;
            public static Plant plant => Values.Simulated.Plant;
            public static SimulatedPlant simulated => Values.Simulated;
            public static VirtualTime time => Values.Time;
            public static CancellationToken ct => Values.Token;
        }
        """;
}
