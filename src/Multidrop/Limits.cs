namespace Multidrop;

/// <summary>The sizes past which a plant is refused. Each is well above what a real plant has; docs/plant-file.md lists them.</summary>
internal static class Limits
{
    public const int FileBytes = 64 << 20;
    public const int Nesting = 32;
    public const int IncludeDepth = 16;
    public const int Links = 10_000;
    public const int DevicesOnLink = 1_000;
    public const int Tags = 1_000_000;
    public const int NameLength = 200;
    public const int ValueLength = 4096;
    public const int ProblemsTold = 200;
}
