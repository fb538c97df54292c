using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>Reads and changes a controller's cams.</summary>
internal sealed class CamTable(DeutschmannProtocol device)
{
    public async ValueTask<CamCodec> CodecAsync(Session session)
    {
        var isMultiTurn = await device.Model.IsMultiTurnAsync(session);
        var timedOutputs = isMultiTurn ? 0 : await device.Model.CountOrNoneAsync(session, ParameterId.AngleTimeOutputCount);
        return new(isMultiTurn, timedOutputs,
            timedOutputs > 0 ? await device.Model.UnitAsync(session, ParameterId.AngleTimeBase) : default);
    }

    /// <summary>The cam after or before an on-point; without one, the first or the last.</summary>
    public async ValueTask<Cam?> FindAsync(Session session, Code direction, int program, int output, bool isAnalog, int? from)
    {
        var codec = await CodecAsync(session);
        var reply = await device.AskAsync(session, codec.Find(direction, program, output, isAnalog, from));
        await device.Model.IsMultiTurnReplyAsync(session, direction, reply);
        return codec.Found(reply, output, isAnalog);
    }

    /// <summary>One output's cams in order, up to the first that begins at <paramref name="until"/> or later.</summary>
    public async ValueTask<List<Cam>> ListAsync(Session session, int program, int output, bool isAnalog, int until = int.MaxValue)
    {
        List<Cam> cams = [];
        int? last = null;
        while (!(last >= until) && await FindAsync(session, Code.GetNextCam, program, output, isAnalog, last) is { } cam)
        {
            if (cam.On <= last)
            {
                throw new MultidropException(
                    ErrorKind.BadFrame, $"The controller lists the cams of output {output} out of order. Try again.");
            }

            cams.Add(cam);
            last = cam.On;
        }

        return cams;
    }

    /// <summary>The cams of every output, the analogue ones last.</summary>
    public async ValueTask<List<Cam>> ListAllAsync(Session session, int program, Action<int, int> onOutput)
    {
        Values.Require("program", program, 0, await device.Model.CountAsync(session, ParameterId.ProgramCount) - 1);
        var switched = await OutputCountAsync(session);
        var all = switched
            + Math.Min(await device.Model.CountOrNoneAsync(session, ParameterId.AnalogOutputCount), CamCodec.MostOutputs);
        List<Cam> cams = [];
        for (var i = 1; i <= all; i++)
        {
            cams.AddRange(await ListAsync(session, program, i > switched ? i - switched : i, isAnalog: i > switched));
            onOutput(i, all);
        }

        return cams;
    }

    public async ValueTask<int> OutputCountAsync(Session session) =>
        Math.Min(await device.Model.CountAsync(session, ParameterId.OutputCount), CamCodec.MostOutputs);

    public async ValueTask AddAsync(Session session, int program, Cam cam) =>
        await device.WriteCheckedAsync(session, (await CodecAsync(session)).Add(program, cam));

    /// <summary>
    /// Changes the cam that begins at <paramref name="on"/> or, with nothing wanted, deletes it. Its number is read just before,
    /// because any change may renumber the others.
    /// </summary>
    public async ValueTask ChangeAsync(Session session, int program, int output, bool isAnalog, int on, Cam? wanted)
    {
        if (await ListAsync(session, program, output, isAnalog, until: on) is not [.., var stored] || stored.On != on)
        {
            throw MultidropException.Invalid(
                $"Output {output} of program {program} has no cam that begins at {on}. Call read-cams to list them.");
        }

        var order = (await CodecAsync(session)).Change(stored, wanted);
        var older = order.Code == Code.SetCamChangeShort && !isAnalog
            ? new Order(Code.SetCamChange, [(byte)program, (byte)output, .. order.Parameters])
            : null;
        await device.WriteCheckedAsync(session, order, older);
    }

    /// <summary>The command has no sign, so a move backwards goes the rest of the way round.</summary>
    public async ValueTask MoveAsync(Session session, int program, int output, bool isAnalog, int increments)
    {
        if (increments < 0)
        {
            var range = await device.Model.RangeAsync(session) ?? throw MultidropException.Invalid(
                "This controller does not tell its range. To move back, give the range less the increments.");
            Values.Require("increments", increments, 1 - range, range - 1);
            increments += range;
        }

        var codec = new CamCodec(await device.Model.IsMultiTurnAsync(session), 0, default);
        await device.WriteCheckedAsync(session, codec.Move(program, output, isAnalog, increments));
    }
}
