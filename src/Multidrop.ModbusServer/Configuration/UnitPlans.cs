namespace Multidrop.ModbusServer;

/// <summary>What a read gets for an address that the map leaves out, if it also touches one that is mapped.</summary>
internal enum Gaps
{
    Exception,
    Zero,
}

/// <summary>What a read gets that touches a bad tag.</summary>
internal enum WhenBad
{
    Exception,

    /// <summary>NaN in a float and 0 elsewhere, for a client that reads the quality bits.</summary>
    Blank,
}

/// <summary>One unit number as the checked settings describe it.</summary>
internal abstract record UnitPlan(byte Number, bool TakesWrites);

internal sealed record PassedUnitPlan(byte Number, bool TakesWrites, DeviceInfo Device, TimeSpan MaxAge)
    : UnitPlan(Number, TakesWrites);

/// <summary>Its entries are in the order of table, address and bit, and none overlaps another.</summary>
internal sealed record MappedUnitPlan(byte Number, bool TakesWrites, IReadOnlyList<MapEntry> Entries, Gaps Gaps, WhenBad WhenBad)
    : UnitPlan(Number, TakesWrites);
