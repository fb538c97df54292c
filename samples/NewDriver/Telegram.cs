using Multidrop.Drivers;

namespace NewDriver;

/// <summary>Seven bytes: '?' or, in a reply, '!'; station; command; register; value, high byte first; and their sum.</summary>
internal readonly record struct Telegram(bool IsReply, byte Station, byte Command, byte Register, ushort Value = 0)
{
    public const int Length = 7;
    public const byte Read = (byte)'R', Write = (byte)'W', Dose = (byte)'D', Refusal = 0x80;
    public const byte Speed = 0, Total = 1;

    public static Telegram From(ReadOnlySpan<byte> bytes) =>
        new(bytes[0] == '!', bytes[1], bytes[2], bytes[3], (ushort)((bytes[4] << 8) | bytes[5]));

    public static bool IsIntact(ReadOnlySpan<byte> bytes) => bytes.StartsWith(From(bytes).ToBytes());

    public byte[] ToBytes()
    {
        byte[] body = [(byte)(IsReply ? '!' : '?'), Station, Command, Register, (byte)(Value >> 8), (byte)Value];
        return [.. body, (byte)body.Sum(part => part)];
    }
}

internal sealed class PumpFraming : Framing
{
    public override string Name => "pump";

    public override int MaxLength => Telegram.Length;

    public override Cut Examine(ReadOnlySpan<byte> input, Reception reception) =>
        input[0] != '!' ? Cut.Noise(1)
        : input.Length < Telegram.Length ? Cut.Incomplete
        : Telegram.IsIntact(input) ? Cut.Reply(Telegram.Length, station: input[1])
        : Cut.Damaged(1);
}

internal sealed class PumpRequest(Telegram asked, Effect effect) : Request(asked.ToBytes(), effect)
{
    public override int ReplyLength => Telegram.Length;

    // A reply repeats the command and the register. Nothing else tells it from a late one.
    public override long Shape => (asked.Command << 8) | asked.Register;

    public override IEnumerable<Request> Probes =>
        from register in new[] { Telegram.Speed, Telegram.Total }
        select new PumpRequest(new(IsReply: false, asked.Station, Telegram.Read, register), Effect.Read);

    public override bool IsAnsweredBy(ReadOnlySpan<byte> reply) =>
        Telegram.From(reply) is var got && (got.Command & ~Telegram.Refusal, got.Register) == (asked.Command, asked.Register);
}
