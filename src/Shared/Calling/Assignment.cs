using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.Calling;

/// <summary>One <c>ADDRESS=VALUE</c> of <c>write</c>.</summary>
/// <param name="Device">The device.</param>
/// <param name="Address">As typed, with the count added if that was left out.</param>
/// <param name="Value">As typed.</param>
/// <param name="ImpliedCount">The number of values, if it was taken from their commas.</param>
internal sealed record Assignment(DeviceInfo Device, string Address, string Value, int? ImpliedCount = null)
{
    /// <summary>Set where a tag's name was typed in place of an address.</summary>
    private TagInfo? Tag { get; init; }

    public static Assignment Of(DeviceInfo device, string word, string value) => device.Resolve(word) switch
    {
        { IsTag: true } tag => new(device, word, value) { Tag = tag.Point },
        var address => AsArray(address, value, device) ?? new(device, word, value),
    };

    public PlantCommand CommandFor(CommandCaller caller) => Tag is null
        ? new WriteAddressCommand(caller, Device.Name, Address, Value)
        : new WriteTagCommand(caller, Tag.Path, Value);

    /// <summary>Reads <c>hr:10=1,2,3</c> as <c>hr:10[3]</c>; null where the commas cannot mean that.</summary>
    private static Assignment? AsArray(DeviceWord word, string value, DeviceInfo device)
    {
        var (address, point, _) = word;
        var count = value.Count(letter => letter == ',') + 1;
        if (count == 1 || address.Contains('[', StringComparison.Ordinal))
            return null;

        var counted = Invariant($"{address}[{count}]");
        return point.DataType switch
        {
            DataType.Text => null,
            _ when !Exists(counted, device) => null,

            // Whoever writes 1,5 to a float most likely means one and a half, and would overwrite the next value.
            DataType.F16 or DataType.F32 or DataType.F64 => throw MultidropException.Invalid(
                Invariant($"'{value}' would be {count} values. ") +
                $"A fraction takes a decimal point, as in 1.5; for an array write {counted}={value}."),
            _ => new(device, counted, value, count),
        };
    }

    private static bool Exists(string address, DeviceInfo device)
    {
        try
        {
            device.Describe(address);
            return true;
        }
        catch (MultidropException)
        {
            return false;
        }
    }
}
