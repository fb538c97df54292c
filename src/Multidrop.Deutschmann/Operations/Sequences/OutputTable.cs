using Multidrop.Drivers;
using static Multidrop.Deutschmann.ParameterId;

namespace Multidrop.Deutschmann;

/// <summary>
/// What an output has beside its cams: a dead time, a logic rule and a name. A read gives null where the model has no such thing.
/// </summary>
internal sealed class OutputTable(DeutschmannProtocol device)
{
    private const int NamePiece = 6;

    public static MultidropException Lacks(string what) =>
        MultidropException.Refused(Errors.UnknownCommand, $"This controller has no {what}.");

    /// <summary>The rule as text; null if the record holds none, or another target's.</summary>
    public string? RuleIn(byte[] record, int target, bool isMarker) =>
        LogicCodec.TargetOf(record) == LogicCodec.TargetByte(target, isMarker)
        && LogicCodec.Decode(record, device.FirstOperand) is { } rule
            ? LogicText.Format(rule)
            : null;

    /// <summary>Also returns the record's layout, which only a reply shows for certain.</summary>
    public async ValueTask<(DeadTime Value, DeadTimeCodec Codec)?> ReadDeadTimeAsync(Session session, int program, int output)
    {
        if (await device.AskIfKnownAsync(session, new(Code.GetIdletime, (byte)program, (byte)output)) is not { } reply)
            return null;
        var model = device.Model;
        var length = !device.Format.IsPadded ? reply.Length : DeadTimeCodec.LengthFor(
            await model.FactAsync(session, DeadTimeType) ?? 0, await model.FactAsync(session, StatusFlags) ?? 0,
            await model.FactAsync(session, CounterCamCount) ?? 0);
        var codec = new DeadTimeCodec(length, await model.UnitAsync(session, DeadTimeBase));
        return (codec.Decode(output, reply), codec);
    }

    /// <summary>The record's bytes, which may say that there is no rule.</summary>
    public ValueTask<byte[]?> ReadLogicRecordAsync(Session session, int program, int target, bool isMarker) =>
        device.AskIfKnownAsync(session, new(Code.GetLogic, (byte)program, (byte)target, (byte)(isMarker ? 1 : 0)));

    public ValueTask WriteLogicRecordAsync(Session session, int program, byte[] record) =>
        device.WriteCheckedAsync(session, new(Code.SetLogic, [(byte)program, .. record]));

    public async ValueTask<string?> ReadNameAsync(Session session, int output)
    {
        var length = await device.Model.CountOrNoneAsync(session, NameLength);
        List<byte> name = [];
        while (name.Count < length)
        {
            var piece = await device.AskIfKnownAsync(session, new(Code.GetOutputName, (byte)output, (byte)name.Count));
            if (piece is null && HasLegacyName(output, length))
                piece = await device.AskIfKnownAsync(session, new(Code.GetOutName, LegacyCodec.NameSelector(output, name.Count)));
            if (piece is null)
                return null;
            name.AddRange(piece.Take(LegacyCodec.NameBlock));
        }

        return length == 0 ? null : Bytes.Text([.. name.Take(length)]);
    }

    public async ValueTask WriteNameAsync(Session session, int output, string name)
    {
        var length = await device.Model.CountOrNoneAsync(session, NameLength);
        Bytes.RequireText("The name", name, length > 0 ? length : throw Lacks("output names"));
        var text = Bytes.Padded(name, length + LegacyCodec.NameBlock);
        if (await device.AskIfKnownAsync(session, NamePieceAt(0)) is not null)
        {
            // The last piece overlaps the one before it, so that it does not reach into the next output's name.
            await WriteRestAsync(session, Offsets(NamePiece, length).Select(at => NamePieceAt(Math.Min(at, length - NamePiece))));
            return;
        }

        await device.AskAsync(session, HasLegacyName(output, length) ? LegacyPieceAt(0) : throw Lacks("output names"));
        await WriteRestAsync(session, Offsets(LegacyCodec.NameBlock, length).Select(LegacyPieceAt));

        Order NamePieceAt(int at) => new(Code.SetOutputName, [(byte)output, (byte)at, .. text.AsSpan(at, NamePiece)]);
        Order LegacyPieceAt(int at) =>
            new(Code.SetOutName, [LegacyCodec.NameSelector(output, at), .. text.AsSpan(at, LegacyCodec.NameBlock)]);
    }

    /// <summary>Where the pieces after the first begin.</summary>
    private static IEnumerable<int> Offsets(int piece, int length) => Enumerable.Sequence(0, length - 1, piece).Skip(1);

    private static bool HasLegacyName(int output, int length) =>
        output <= LegacyCodec.MostNamedOutputs && length <= LegacyCodec.NameLength;

    private async ValueTask WriteRestAsync(Session session, IEnumerable<Order> pieces)
    {
        try
        {
            foreach (var piece in pieces)
                await device.AskAsync(session, piece);
        }
        catch (MultidropException failure)
        {
            throw failure.WithDetail("The beginning of the name was changed already. Write it again.");
        }
    }
}
