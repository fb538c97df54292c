namespace Multidrop;

/// <summary>What a device has shown of an assumption.</summary>
public enum FindingKind
{
    /// <summary>Nothing: it takes a write, other data, or a look at the device.</summary>
    Open,

    /// <summary>The device behaved as assumed.</summary>
    Confirmed,

    /// <summary>The device behaved otherwise.</summary>
    Contradicted,
}

/// <summary>One line of the result of <c>first-contact</c>.</summary>
/// <param name="Assumption">What the driver, or a setting, takes to be so.</param>
/// <param name="Kind">What the device has shown of it.</param>
/// <param name="Evidence">What was seen, and what to do about it.</param>
public sealed record Finding(string Assumption, FindingKind Kind, string Evidence);
