namespace Multidrop.Web.Api;

/// <summary>The limits that a plant can set.</summary>
internal sealed record SiteLimits(int RequestsPerSecond, int Streams)
{
    public static SiteLimits Usual { get; } = new(200, 32);
}
