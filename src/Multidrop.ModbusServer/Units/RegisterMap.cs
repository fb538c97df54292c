using Multidrop.Modbus;

namespace Multidrop.ModbusServer;

/// <summary>
/// A mapped unit's values, kept as they go on the wire so that a read is only a copy. One lock covers a whole read, so no number
/// is torn, and a quality is that of the value beside it.
/// </summary>
internal sealed class RegisterMap
{
    private readonly Lock gate = new();
    private readonly Dictionary<(string Device, string Tag), MappedTag> tags = [];
    private readonly MappedUnitPlan plan;
    private readonly TimeProvider time;
    private readonly ServerLog log;

    // By the function that reads them, from 1.
    private readonly Slot[][] tables;

    public RegisterMap(MappedUnitPlan plan, TimeProvider time, ServerLog log)
    {
        (this.plan, this.time, this.log) = (plan, time, log);
        var slots = plan.Entries.Select(CreateSlot).ToList();
        tables = [.. Table.All.Select(table => slots.Where(slot => slot.Entry.Table == table).ToArray())];
    }

    public IReadOnlyList<string> TagPaths => [.. tags.Values.Select(tag => tag.Info.Path)];

    /// <summary>Null if it touches a tag that should be read back first, and that is allowed.</summary>
    public Answer? Read(Access read, bool mayAskDevice)
    {
        var slots = Touched(read);
        if (!IsReadable(read, slots))
            return Answer.Exception([(byte)read.Function], ExceptionCodes.IllegalAddress, ErrorKind.Invalid);
        var reply = new byte[2 + read.Function.DataBytes(read.Count)];
        (reply[0], reply[1]) = ((byte)read.Function, (byte)(reply.Length - 2));
        var (now, isUnconfirmed) = (time.GetTimestamp(), false);
        lock (gate)
        {
            foreach (var slot in slots)
            {
                var failure = slot.Tag.FailureAt(now);
                var cells = failure is null && (slot.Tag.FitsEverywhere || !slot.Entry.IsQuality) ? slot.Cells : null;
                if (cells is null && !slot.Entry.IsQuality && plan.WhenBad == WhenBad.Exception)
                    return Bad(read, failure ?? ErrorKind.Invalid);
                isUnconfirmed |= failure is null && slot.Tag.IsUnconfirmed;
                Copy(slot.Entry, cells ?? slot.Blank, read, reply.AsSpan(2));
            }
        }

        return isUnconfirmed && mayAskDevice ? null : new(reply);
    }

    /// <summary>The entries that lie wholly or partly among these addresses.</summary>
    public List<MapEntry> EntriesIn(Access access) => [.. Touched(access).ToArray().Select(slot => slot.Entry)];

    /// <summary>The good tags among these addresses that wait to be read back, each with its number of writes so far.</summary>
    public List<(TagInfo Tag, int Writes)> WrittenIn(Access read)
    {
        var (touched, now) = (Touched(read).ToArray().Select(slot => slot.Tag).Distinct(), time.GetTimestamp());
        lock (gate)
        {
            return [.. touched.Where(tag => tag.IsUnconfirmed && tag.FailureAt(now) is null)
                .Select(tag => (tag.Info, tag.Writes))];
        }
    }

    public void Accept(IEnumerable<Sample> samples)
    {
        foreach (var sample in samples)
            Change(sample, tag => tag.Accept(sample));
    }

    public void Confirm(Sample sample, int writes) => Change(sample, tag => tag.Confirm(sample, writes));

    public void NoteWritten(IEnumerable<TagInfo> written)
    {
        lock (gate)
        {
            foreach (var tag in written)
                tags.GetValueOrDefault((tag.Device.Name, tag.Name))?.NoteWritten();
        }
    }

    /// <summary>The plant has stopped.</summary>
    public void Abandon()
    {
        lock (gate)
        {
            foreach (var tag in tags.Values)
                tag.Abandon();
        }
    }

    private static Answer Bad(Access read, ErrorKind why) => Answer.Exception([(byte)read.Function], why switch
    {
        ErrorKind.LinkDown => ExceptionCodes.GatewayPathDown,
        ErrorKind.Timeout or ErrorKind.Offline or ErrorKind.Overloaded => ExceptionCodes.GatewayTargetSilent,
        _ => ExceptionCodes.DeviceFailure,
    }, why);

    /// <summary>It adds bits and clears none, since single bits share their register.</summary>
    private static void Copy(MapEntry entry, byte[] cells, Access read, Span<byte> data)
    {
        var from = entry.Width * (Math.Max(entry.Start, read.Address) - entry.Start);
        var to = entry.Width * (Math.Min(entry.End, read.Address + read.Count) - entry.Start);
        var shift = entry.Width * (entry.Start - read.Address);
        for (var i = from; i < to; i++)
        {
            if (entry.Width == 1)
                data[(i + shift) / 8] |= (byte)(cells[i] << ((i + shift) % 8));
            else
                data[i + shift] |= cells[i];
        }
    }

    private Slot CreateSlot(MapEntry entry)
    {
        var key = (entry.Tag.Device.Name, entry.Tag.Name);
        var tag = tags[key] = tags.GetValueOrDefault(key) ?? new(entry.Tag, time);
        var slot = new Slot(entry, tag);
        if (!entry.IsQuality)
            tag.Slots.Add(slot);
        return slot;
    }

    private void Change(Sample sample, Action<MappedTag> change)
    {
        if (!tags.TryGetValue((sample.Device, sample.Tag), out var tag))
            return;
        Slot? tooSmall;
        lock (gate)
        {
            change(tag);
            tooSmall = tag.FitsEverywhere || tag.FailureAt(time.GetTimestamp()) is not null
                ? null
                : tag.Slots.Find(slot => slot is { Cells: null, HasBeenTooSmall: false });
            tooSmall?.HasBeenTooSmall = true;
        }

        if (tooSmall is not null)
            log.DoesNotFit(tag.Info.Path, tooSmall.Entry.Address, plan.Number);
    }

    private ReadOnlySpan<Slot> Touched(Access access)
    {
        var slots = tables[(int)Table.Of(access.Function).Read - 1];
        var (first, behind) = (0, slots.Length);
        while (first < behind)
        {
            var middle = (first + behind) / 2;
            if (slots[middle].Entry.End <= access.Address)
                first = middle + 1;
            else
                behind = middle;
        }

        while (behind < slots.Length && slots[behind].Entry.Start < access.Address + access.Count)
            behind++;
        return slots.AsSpan(first..behind);
    }

    /// <summary>A client that could read half of a number would put it together from two moments.</summary>
    private bool IsReadable(Access read, ReadOnlySpan<Slot> slots)
    {
        var (next, end) = (read.Address, read.Address + read.Count);
        if (slots is not [{ Entry: var first }, ..] || end > Pdu.AddressSpace)
            return false;
        var last = slots[^1].Entry;
        if ((first.Start < next && (next - first.Start) % first.Grain != 0)
            || (end < last.End && (last.End - end) % last.Grain != 0))
        {
            return false;
        }

        foreach (var slot in slots)
        {
            if (!slot.Tag.IsReadable || (slot.Entry.Start > next && plan.Gaps == Gaps.Exception))
                return false;
            next = slot.Entry.End;
        }

        return next >= end || plan.Gaps == Gaps.Zero;
    }
}
