using Multidrop.Drivers;
using static Multidrop.Deutschmann.ParameterId;

namespace Multidrop.Deutschmann;

/// <summary>
/// What kind of controller this is. Each fact is asked for when it is first needed, so that a plain read stays one command.
/// </summary>
internal sealed class Model(DeutschmannProtocol device)
{
    /// <summary>Someone at the controller's own keypad can change its settings, so they are not believed for long.</summary>
    private static readonly TimeSpan FactLife = TimeSpan.FromSeconds(5);

    private readonly Dictionary<ParameterId, (uint? Value, TimeSpan Expires)> facts = [];
    private readonly MultiTurn setting = device.Setup.Get(DeutschmannSettings.MultiTurn);
    private bool? foundMultiTurn;
    private int? outputBytes;

    /// <summary>The firmware is older than GET_GATEWAY_DATA.</summary>
    public bool LacksGatewayData { get; set; }

    private bool? IsMultiTurn => setting == MultiTurn.Auto ? foundMultiTurn : setting == MultiTurn.On;

    public void Forget()
    {
        facts.Clear();
        (foundMultiTurn, outputBytes, LacksGatewayData) = (null, null, false);
    }

    public async ValueTask<bool> IsMultiTurnAsync(Session session)
    {
        if (IsMultiTurn is { } known)
            return known;

        // A padded reply would not show a change of the encoder type, so there it is asked for like any other fact.
        return device.Format.IsPadded
            ? await FactAsync(session, EncoderType) is 6 or 7
            : await IsMultiTurnReplyAsync(session, Code.GetPosition, await device.AskAsync(session, new(Code.GetPosition)));
    }

    /// <summary>For a reply that is longer on a multi-turn unit: which it is. A record's length tells.</summary>
    public async ValueTask<bool> IsMultiTurnReplyAsync(Session session, Code code, byte[] reply)
    {
        var layout = Command.Of(code).Reply;
        if (device.Format.IsPadded)
        {
            var isMultiTurn = await IsMultiTurnAsync(session);
            device.RequireRoom(code, isMultiTurn ? layout.Most : layout.Least);
            return isMultiTurn;
        }

        var isLong = reply.Length == layout.Most;
        if ((isLong || reply.Length == layout.Least) && (IsMultiTurn ?? isLong) == isLong)
            return (foundMultiTurn = isLong).Value;
        Forget();
        throw new MultidropException(ErrorKind.BadFrame,
            $"The reply to {Command.NameOf(code)} is not that of a {(isLong ? "single" : "multi")}-turn unit. " +
            (setting == MultiTurn.Auto ? "Its encoder type may have changed: try again." : "Correct the setting multi-turn."));
    }

    /// <summary>The bytes that hold all outputs.</summary>
    public async ValueTask<int> OutputBytesAsync(Session session) => outputBytes ??= device.Format.IsPadded
        ? (await CountAsync(session, OutputCount) + 7) / 8
        : (await device.AskAsync(session, new(Code.GetOutput))).Length;

    /// <summary>A number of things that every controller has.</summary>
    public async ValueTask<int> CountAsync(Session session, ParameterId id) =>
        (int)Math.Min(await FactAsync(session, id) ?? throw Parameter.Of(id).Refusal(Parameter.Missing), 256);

    /// <summary>A number of things that a controller may lack.</summary>
    public async ValueTask<int> CountOrNoneAsync(Session session, ParameterId id) =>
        (int)Math.Min(await FactAsync(session, id) ?? 0, 256);

    /// <summary>A time base in microseconds; a millisecond where the controller names none.</summary>
    public async ValueTask<TimeSpan> UnitAsync(Session session, ParameterId id) =>
        TimeSpan.FromMicroseconds(await FactAsync(session, id) is > 0 and var unit ? unit : 1000);

    /// <summary>How many scaled positions there are; null if the controller does not say.</summary>
    public async ValueTask<int?> RangeAsync(Session session)
    {
        var encoder = await FactAsync(session, EncoderType);
        long? range = encoder is 2 or 7 ? await EitherAsync(session, ScaledCountRange, CountRange)
            : encoder is 1 or 3 or 6 ? await EitherAsync(session, ScaledResolution, ResolutionPerTurn)
            : null;
        if (encoder == 6)
            range *= await EitherAsync(session, ScaledTurns, Turns);
        return range is > 0 and <= CamCodec.LargestPoint + 1 ? (int)range : null;
    }

    public async ValueTask<uint?> FactAsync(Session session, ParameterId id)
    {
        if (facts.TryGetValue(id, out var fact) && session.Now < fact.Expires)
            return fact.Value;
        var parameter = Parameter.Of(id);
        var value = await device.AskIfKnownAsync(session, parameter.Read(Selector.Current)) is { } reply
            ? parameter.ValueIn(reply, Selector.Current)
            : await LegacyFactAsync(session, id);
        facts[id] = (value, session.Now + FactLife);
        return value;
    }

    private async ValueTask<uint?> EitherAsync(Session session, ParameterId scaled, ParameterId real) =>
        await FactAsync(session, scaled) is > 0 and var value ? value : await FactAsync(session, real);

    /// <summary>Firmware without the parameter table tells the same in its legacy records.</summary>
    private async ValueTask<uint?> LegacyFactAsync(Session session, ParameterId id)
    {
        if (id is not (ProgramCount or OutputCount or EncoderType or DeadTimeType or StatusFlags or AnalogOutputCount))
            return id == NameLength ? LegacyCodec.NameLength : null;
        var code = id is ProgramCount or OutputCount ? Code.GetMaxpara : Code.GetConfigPara;
        if (await device.AskIfKnownAsync(session, new(code)) is not { } reply)
            return null;
        var record = Bytes.Fit(reply, 8);
        return id switch
        {
            ProgramCount => record[0],
            OutputCount => record[1],
            EncoderType => record[6] > 0 ? 6u : record[1],
            DeadTimeType => record[4],
            StatusFlags => (record[7] & 1u) << 3,
            _ => (uint)(record[7] >> 4) & 1,
        };
    }
}
