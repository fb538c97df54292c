using System.CommandLine;
using Multidrop.Cli.Running;
using Multidrop.Configuration;

namespace Multidrop.Cli.Clustering;

/// <summary>Lets <c>run</c> be one node of a cluster.</summary>
internal static class NodeOption
{
    public static IReadOnlyList<Option> Options { get; } = [];

    /// <summary>The node that runs the plant; null to run it in this process alone.</summary>
    public static PlantHost? CreateHost(Invocation call, PlantBuilder builder, PlantPlan plan) => null;
}
