using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

// The driver's addresses, seen from inside the panel.
public sealed partial class GrafSytecoImageSimulator
{
    private readonly List<Extent> watched = [];

    /// <summary>The panel's copy of the variables, at their places in the image.</summary>
    private readonly byte[] shown = new byte[ImageLayout.Size];

    /// <summary>
    /// Reads a variable, such as <c>var:7:i32</c>, in every cycle from now on, as a page that shows it would. The indexer gives
    /// what the panel last got, and 0 before that. On a serial line it needs this call first, unless the variable is in
    /// <c>variables</c> or has been set here.
    /// </summary>
    /// <exception cref="MultidropException">The address is no variable of the image.</exception>
    public void Watch(string address)
    {
        var extent = ExtentOf(addresses.Locate(address));
        if (layout.IsReserved(extent))
            throw MultidropException.Invalid($"'{address}' is no variable. Give var:, set:, lower:, upper: or step:.");
        Change(() => Watch(extent));
    }

    /// <summary>The operator enters a set point of one word, or of two.</summary>
    /// <exception cref="MultidropException">The handle lies outside the image, or the value needs 32 bits.</exception>
    public void EnterSetPoint(int handle, int value, bool has32Bits = false)
    {
        if (!has32Bits)
            Values.Require("Without has32Bits, the value", value, short.MinValue, ushort.MaxValue);
        var extent = layout.Variable(VariableKind.SetPoint, handle, has32Bits ? 4 : 2);
        Change(() => Enter(extent, layout.ValueBytes(value, has32Bits)));
    }

    private protected override Reading Peek(string address)
    {
        master.CatchUp();
        if (InternalHandle(address) is { } handle)
            return Reading.Good(this[handle]);
        var point = addresses.Locate(address);
        var extent = ExtentOf(point);
        if (!layout.IsReserved(extent) && !IsWatched(extent))
        {
            if (master is LineMaster)
                throw MultidropException.Invalid($"The panel does not read '{address}'. Call Watch, and let a cycle pass.");
            Watch(extent);
            master.CatchUp();
        }

        StatusWrite().Data.CopyTo(shown, layout.Status.Start);
        KeyBlock().CopyTo(shown, layout.Keys.Start);
        CallFlags.BytesOf(Display.Leds, layout.Leds.Length).CopyTo(shown, layout.Leds.Start);
        return point.Decode(shown.AsSpan(extent.Start, extent.Length));
    }

    private protected override void Poke(string address, object value)
    {
        if (InternalHandle(address) is { } handle)
            this[handle] = Values.ToInteger(value, int.MinValue, int.MaxValue);
        else if (addresses.Locate(address).Write(value) is WriteImage write)
            Enter(new(write.Address, write.Bytes.Length), write.Bytes);
        else
            base.Poke(address, value);
    }

    private static Extent ExtentOf(DataPoint point) => new(point.Start, point.Length);

    /// <summary>The driver can read only two internal variables, on a DIGSYplus, but it can send to all of them.</summary>
    private static int? InternalHandle(string address) =>
        Address.Parse(address) is { IsBare: true } bare && bare.Location.Split(':') is ["internal", var handle]
            ? Values.ToInteger(handle, 0, Telegrams.HighestHandle)
            : null;

    private bool IsWatched(Extent extent) => watched.Exists(other => other.Start <= extent.Start && extent.End <= other.End);

    private void Watch(Extent extent)
    {
        if (!IsWatched(extent))
            watched.Add(extent);
    }

    private void Enter(Extent extent, byte[] bytes)
    {
        bytes.CopyTo(shown, extent.Start);
        Watch(extent);
        foreach (var piece in Pieces(extent))
            Write(piece.Start, shown[piece.Start..piece.End]);
    }
}
