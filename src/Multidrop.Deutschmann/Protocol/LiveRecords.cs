namespace Multidrop.Deutschmann;

/// <summary>What the controller's display shows.</summary>
/// <param name="Fault">The pending fault; 0 for none.</param>
/// <param name="Program">The program that is running, from 0.</param>
/// <param name="Speed">As <see cref="ShaftSpeed.Speed"/>.</param>
/// <param name="Position">In scaled increments.</param>
internal sealed record DisplayData(int Fault, int Program, int Speed, int Position);

/// <summary>Speed, position and outputs from the same moment.</summary>
/// <param name="Speed">As <see cref="ShaftSpeed.Speed"/>.</param>
/// <param name="Position">In scaled increments.</param>
/// <param name="Outputs">32 outputs, from the block that was asked for.</param>
internal sealed record GatewayData(int Speed, int Position, IReadOnlyList<bool> Outputs);

/// <summary>
/// The live values that a fieldbus carries in every cycle. What its record lacks, or has displaced by a fault, is null.
/// </summary>
internal sealed record ProcessData
{
    /// <summary>In scaled increments. Only direct Profibus has more than the low 15 or 16 bits.</summary>
    public int? Position { get; init; }

    /// <summary>As <see cref="ShaftSpeed.Speed"/>.</summary>
    public int? Speed { get; init; }

    /// <summary>As many outputs as the record holds; index 0 is output 1.</summary>
    public IReadOnlyList<bool>? Outputs { get; init; }

    /// <summary>The program that is running, from 0.</summary>
    public int? Program { get; init; }

    /// <summary>The pending fault of the controller or its gateway; 0 for none.</summary>
    public int? Fault { get; init; }

    /// <summary>An error of the DeviceNet specification.</summary>
    public int? BusError { get; init; }
}
