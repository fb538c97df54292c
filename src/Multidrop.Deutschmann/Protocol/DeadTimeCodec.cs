using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>The dead-time record of one kind of controller.</summary>
/// <param name="Length">2 with one time for both edges, 4 with two, 5 with a direction, 6 with a count.</param>
/// <param name="Unit">What the times count.</param>
internal sealed record DeadTimeCodec(int Length, TimeSpan Unit)
{
    /// <summary>The record's length from the parameters dead-time-type, status-flags and counter-cam-count.</summary>
    public static int LengthFor(uint type, uint statusFlags, uint counterCams) =>
        counterCams > 0 ? 6 : (statusFlags & 0x08) != 0 ? 5 : type % 10 >= 3 ? 4 : 2;

    public DeadTime Decode(int output, ReadOnlySpan<byte> record) => new(
        output,
        Unit * Bytes.WordAt(record, 0),
        Unit * Bytes.WordAt(record, Length >= 4 ? 2 : 0),
        Length >= 5 ? (UpdateDirection)record[4] : UpdateDirection.Always,
        Length >= 6 ? record[5] : 0);

    public Order Write(int program, DeadTime time)
    {
        var on = CamCodec.Units("The dead time", time.On, Unit, ushort.MaxValue);
        var off = CamCodec.Units("The dead time", time.Off, Unit, ushort.MaxValue);
        Values.Require("count", time.Count, 0, byte.MaxValue);
        var objection = time switch
        {
            _ when Length < 4 && on != off =>
                "This controller has one dead time for switching on and off. Give the same for both.",
            _ when (on == 0) != (off == 0) =>
                "With one of the two dead times at zero, the controller deletes both. Give both or neither.",
            _ when !Enum.IsDefined(time.Direction) => "The direction is always, positive or negative.",
            { Direction: not UpdateDirection.Always } when Length < 5 =>
                "This controller's outputs do not depend on the direction.",
            { Count: > 0 } when Length < 6 => "This controller has no counting cams.",
            _ => null,
        };
        byte[] record = [.. Bytes.Word(on), .. Bytes.Word(off), (byte)time.Direction, (byte)time.Count];
        return objection is null
            ? new(Code.SetIdletime, [(byte)program, (byte)time.Output, .. record[..Length]])
            : throw MultidropException.Invalid(objection);
    }
}
