using Multidrop.Configuration;

namespace Multidrop.Cli;

/// <summary>
/// A link on <c>image:NAME</c> needs memory that its own program adds with AddProcessImage. The tool has none: it can check such
/// a link, and run the others.
/// </summary>
internal static class OwnImages
{
    /// <summary>Lets the plant pass its checks without those images.</summary>
    public static PlantBuilder WithoutOwnImages(this PlantBuilder builder)
    {
        builder.SimulatesImages = true;
        return builder;
    }

    /// <summary>Why the tool cannot run the link; null if it can, as when the image is another device's words.</summary>
    public static string? Obstacle(LinkPlan link) =>
        link.Setup.Endpoint is { Kind: EndpointKind.Image, Target: var image } && !image.Contains('/', StringComparison.Ordinal)
            ? $"Link '{link.Name}' runs only in a program that adds the process image '{image}' with AddProcessImage."
            : null;
}
