using static Multidrop.Deutschmann.Code;
using static Multidrop.Deutschmann.ParameterId;

namespace Multidrop.Deutschmann;

// Takes a command apart, and answers those about live values.
public sealed partial class SimulatedController
{
    // The profile lists no faults but the encoder's, so these numbers are the simulator's own.
    private const byte DamagedEeprom = 1;
    private const byte OutOfRange = 20;
    private const byte Overlap = 21;
    private const byte MemoryFull = 22;
    private const byte NotEnabled = 23;

    private static readonly Code[] NewerCommands =
    [
        GetParameter, SetParameter, GetOutputName, SetOutputName, GetGatewayData, GetEepromBlock, SetEepromBlock, GetInput,
        GetL2000Data, SetCamChangeShort,
    ];

    private byte internalId;

    internal Telegram Execute(Telegram request, bool isPadded)
    {
        var code = request.Code;
        if (BusyReplies > 0)
        {
            BusyReplies--;
            return Fail(request, Errors.Busy);
        }

        if (Command.Find(code) is not { } command || (IsLegacy && NewerCommands.Contains(code))
            || (IsMultiTurn ? code is SetCamChange or SetCamChangeShort : code == SetCamChangeMt))
        {
            return Fail(request, Errors.UnknownCommand);
        }

        var needsTop = IsMultiTurn && code is GetNextCam or GetBackCam or SetCamNew or SetCamMove or SetConfigPara;
        var parameters = request.Parameters;
        if (parameters.Length < (needsTop ? command.Request.Most : command.Request.Least)
            || (code == SetEepromBlock && parameters[2] != FactoryReset && parameters.Length < 3 + parameters[1]))
        {
            return Fail(request, Errors.Garbled);
        }

        // An off-time that is left out is the same as the on-time; every other optional parameter is 0.
        if (code == SetIdletime && !isPadded && parameters.Length < 6)
            parameters = [.. parameters[..4], .. parameters[2..4]];
        return request.Answer(Answer(code, Bytes.Fit(parameters, Math.Max(parameters.Length, RecordFormat.UsualCapacity))));
    }

    private Telegram Fail(Telegram request, int error) =>
        IsLegacy && request.Code is >= SetCamNew and <= SetEepromBlock ? request.Answer([(byte)error]) : request.Fail(error);

    private byte[] Answer(Code code, byte[] p) => code switch
    {
        GetOutput => From(SwitchOutputs(), p[0]),
        GetInput => From(InputSignals, p[0]),
        GetOutPos => From(CamsAt(Bytes.SplitAt(p, 0, 2, IsMultiTurn), withDeadTimes: false), p[3]),
        GetPosition => Split(Position),
        GetSpeed => [.. Bytes.Word(Speed), .. Bytes.Word(Increments)],
        GetStatus => [(byte)Fault, Program, (byte)Get(ActiveAxis), .. Bytes.Pack([IsProgrammingEnabled, asksForPassword])],
        GetDisplay => [(byte)Fault, Program, .. Bytes.Word(Speed), .. Split(Position)],
        GetGatewayData => [.. Bytes.Word(Speed), .. Bytes.Of(Position, 3), .. Bytes.Fit(From(SwitchOutputs(), p[0]), 4)],
        GetL2000Data => SetEnables(p[0]),
        GetGatewayId => [internalId],
        SetGatewayId => [p[0] < EthernetRecord.Controllers ? Ok(internalId = p[0]) : (byte)1],
        SetErrorQuit => [Ok(Fault = 0)],
        GetNextCam or GetBackCam => FindCam(p, forwards: code == GetNextCam),
        GetDataExist => DataExist(p[0], p[1]),
        GetIdletime => Bytes.Fit(memory.DeadTimes.GetValueOrDefault((p[0], p[1])), DeadTimeLength),
        GetLogic => LogicRecord(p[0], LogicCodec.TargetByte(p[1], p[2] != 0)),
        GetOutputName => NamePiece(p[0], p[1]),
        GetParameter => ReadParameter(p),
        SetParameter => [p[0], p[1], WriteParameter((ParameterId)Bytes.WordAt(p, 0), Bytes.Number(p.AsSpan(2, 4)))],
        GetEepromBlock => ReadEeprom(p[0], Math.Clamp((int)p[1], 1, Eeprom.LargestBlock)),
        SetEepromBlock => [Change(() => WriteEeprom(p))],
        SetIdletime => [Change(() => WriteDeadTime(p))],
        SetOutputName => [Change(() => WriteName(p[0], p[1], p[2..8]))],
        SetCamNew => Silently(() =>
            Store(new(FreeNumber(), p[0], p[1], Bytes.SplitAt(p, 2, 6, IsMultiTurn), Bytes.SplitAt(p, 4, 7, IsMultiTurn)))),
        SetCamMove => Silently(() => MoveCams(p[0], p[1], Bytes.SplitAt(p, 2, 4, IsMultiTurn))),
        SetCamChangeShort => Silently(() => ChangeCam(p, width: 2)),
        SetCamChangeMt => Silently(() => ChangeCam(p, width: 3)),
        SetCamChange => Silently(() => ChangeCam(p[2..], width: 2)),
        SetLogic => Silently(() => WriteLogic(p[0], p[1..8])),
        _ => AnswerLegacy(code, p),
    };

    /// <summary>The acknowledgement of an assignment that cannot fail.</summary>
    private static byte Ok<T>(T _) => 0;

    private static byte[] From(bool[] signals, int block) => [.. Bytes.Pack(signals).Skip(block).DefaultIfEmpty()];

    private byte[] Split(int value) => [.. Bytes.Word(value), .. Bytes.Top(value, IsMultiTurn)];

    private byte Change(Func<byte> change) => IsProgrammingEnabled ? change() : NotEnabled;

    /// <summary>These commands always acknowledge 0, and leave a refusal in the status.</summary>
    private byte[] Silently(Func<byte> change)
    {
        if (Change(change) is var fault and not 0)
            Fault = fault;
        return [0];
    }

    private byte[] SetEnables(byte enables)
    {
        (IsProgrammingEnabled, AreOutputsEnabled) = ((enables & 1) != 0, (enables & 2) != 0);
        return [(byte)Fault, From(SwitchOutputs(), 0)[0], 0, 0, Program];
    }
}
