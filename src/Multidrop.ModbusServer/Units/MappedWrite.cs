using Multidrop.Modbus;
using static System.FormattableString;

namespace Multidrop.ModbusServer;

/// <summary>Turns a write of coils or registers into the values of tags.</summary>
internal static class MappedWrite
{
    /// <summary>Why these addresses cannot be written in one request; null if they can.</summary>
    /// <param name="write">The request.</param>
    /// <param name="entries">Those that it touches, in their order.</param>
    public static string? Objection(Access write, List<MapEntry> entries)
    {
        var (next, end) = (write.Address, write.Address + write.Count);
        foreach (var entry in entries.TakeWhile(entry => entry.Start <= next))
        {
            if (entry.Start < write.Address || entry.End > end)
                return $"It holds only a part of {entry.Address}. Write the whole value in one request.";
            if (entry.IsQuality)
                return $"{entry.Address} is a quality.";

            // The second device could fail after the first has acted, and Modbus has no way to say so.
            if (entry.Tag.Device != entries[0].Tag.Device)
                return $"{entries[0].Address} and {entry.Address} belong to two devices. Write each device's on their own.";
            next = entry.End;
        }

        return next < end ? Invariant($"{Table.Of(write.Function).Prefix}:{next} is not mapped.") : null;
    }

    /// <summary>Each tag's name in its device, with its value; null if a cell holds what no entry can stand for.</summary>
    public static List<KeyValuePair<string, object>>? Decode(Access write, List<MapEntry> entries)
    {
        List<KeyValuePair<string, object>> values = [];
        foreach (var entry in entries)
        {
            var cells = write.Values.AsSpan(entry.Width * (entry.Start - write.Address), entry.Width * (entry.End - entry.Start));
            if (entry.Decode(cells) is not { } value)
                return null;
            values.Add(new(entry.Tag.Name, value));
        }

        var setsUnmappedBit = entries.Where(entry => entry.Place.Bit is not null).GroupBy(entry => entry.Start).Any(
            bits => (write.ValueAt(bits.Key - write.Address) & ~bits.Sum(entry => 1 << entry.Place.Bit)) != 0);
        return setsUnmappedBit ? null : values;
    }
}
