namespace Multidrop.Testing;

/// <summary>A test with outside programs, named as <see cref="Testing.Needs"/> describes. It runs on Linux only.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class NeedsFactAttribute : FactAttribute
{
    public NeedsFactAttribute(params string[] needs) => (Needs, Skip) = (needs, Testing.Needs.SkipReason(needs));

    public IReadOnlyList<string> Needs { get; }
}

/// <inheritdoc cref="NeedsFactAttribute"/>
[AttributeUsage(AttributeTargets.Method)]
public sealed class NeedsTheoryAttribute : TheoryAttribute
{
    public NeedsTheoryAttribute(params string[] needs) => (Needs, Skip) = (needs, Testing.Needs.SkipReason(needs));

    public IReadOnlyList<string> Needs { get; }
}

/// <summary>A test that needs Linux, as for a pseudo-terminal.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = Needs.NotLinux;
}

/// <inheritdoc cref="LinuxFactAttribute"/>
[AttributeUsage(AttributeTargets.Method)]
public sealed class LinuxTheoryAttribute : TheoryAttribute
{
    public LinuxTheoryAttribute() => Skip = Needs.NotLinux;
}
