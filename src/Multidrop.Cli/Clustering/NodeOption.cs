using System.CommandLine;
using System.Runtime.CompilerServices;
using Multidrop.Cli.Flags;

namespace Multidrop.Cli.Clustering;

/// <summary>
/// Lets <c>run</c> be one node of a cluster. Each use of that package has a method of its own, so that one machine never
/// loads it.
/// </summary>
internal static class NodeOption
{
    private static readonly Option<string> Node = new("--node")
    {
        Description = "Run as this node of the plant's multidrop.cluster.nodes.",
        HelpName = "host:port",
    };

    public static IReadOnlyList<Option> Options { get; } = [Node];

    public static bool IsGiven(Invocation call) => call.Parsed.GetValue(Node) is not null;

    /// <summary>Makes the plant one node of its cluster, if that is asked for.</summary>
    public static PlantBuilder Apply(Invocation call, PlantBuilder builder) =>
        call.Parsed.GetValue(Node) is { } node ? Join(builder, node) : builder;

    /// <summary>Throws with every mistake in what the plant says of its cluster, if it has one.</summary>
    public static void Check(PlantCatalogue plant)
    {
        if (plant.HasCluster)
            CheckCluster(plant);
    }

    /// <summary>A single call would open the link beside the node that owns it.</summary>
    public static void RefuseSecondMaster(Target target, string? file)
    {
        if (!target.HasCluster)
            return;
        throw MultidropException.Invalid(
            $"{file} runs on a cluster, so this would be a second master on the line. If no node has the link, name the " +
            "device with --driver and --endpoint instead.");
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static PlantBuilder Join(PlantBuilder builder, string node) => builder.JoinCluster(node);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void CheckCluster(PlantCatalogue plant) => plant.CheckCluster();
}
