using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

[Operation("read-cams", Effect.Read, "Lists the cams of a program, or of one of its outputs.")]
internal sealed record ReadCams(int Program, int? Output = null, bool Analog = false)
    : Operation<DeutschmannProtocol, IReadOnlyList<Cam>>
{
    protected override void Check(DeutschmannProtocol device) => CamCodec.RequirePlace(Program, Output ?? 1);

    protected override async ValueTask<IReadOnlyList<Cam>> RunAsync(DeutschmannProtocol device, Session session)
    {
        if (Output is { } output)
            return await device.Cams.ListAsync(session, Program, output, Analog);
        var cams = await device.Cams.ListAllAsync(session, Program, (done, all) => session.ReportProgress(done, all));
        return Analog ? cams.FindAll(cam => cam.IsAnalog) : cams;
    }
}

[Operation("read-next-cam", Effect.Read, "Reads an output's cam after an on-point, or its first.")]
internal sealed record ReadNextCam(int Program, int Output, int? After = null, bool Analog = false)
    : Operation<DeutschmannProtocol, Cam?>
{
    protected override void Check(DeutschmannProtocol device) => CamCodec.RequirePlace(Program, Output);

    protected override ValueTask<Cam?> RunAsync(DeutschmannProtocol device, Session session) =>
        device.Cams.FindAsync(session, Code.GetNextCam, Program, Output, Analog, After);
}

[Operation("read-previous-cam", Effect.Read, "Reads an output's cam before an on-point, or its last.")]
internal sealed record ReadPreviousCam(int Program, int Output, int? Before = null, bool Analog = false)
    : Operation<DeutschmannProtocol, Cam?>
{
    protected override void Check(DeutschmannProtocol device) => CamCodec.RequirePlace(Program, Output);

    protected override ValueTask<Cam?> RunAsync(DeutschmannProtocol device, Session session) =>
        device.Cams.FindAsync(session, Code.GetBackCam, Program, Output, Analog, Before);
}

[Operation("read-usage", Effect.Read, "Reads whether a program, or one of its outputs, has cams and dead times.")]
internal sealed record ReadUsage(int Program, int? Output = null) : Operation<DeutschmannProtocol, ProgramUsage>
{
    protected override void Check(DeutschmannProtocol device) => CamCodec.RequirePlace(Program, Output ?? 1);

    protected override async ValueTask<ProgramUsage> RunAsync(DeutschmannProtocol device, Session session)
    {
        var reply = await device.AskAsync(session, new(Code.GetDataExist, (byte)Program, (byte)(Output ?? byte.MaxValue)));
        return new(reply[0] > 0, reply[1] > 0);
    }
}

[Operation("add-cam", Effect.UnrepeatableWrite, "Adds a cam, which ends at off or, as an angle-time cam, after a duration.")]
internal sealed record AddCam(int Program, int Output, int On, int? Off = null, TimeSpan? Duration = null, bool Analog = false)
    : Change
{
    private Cam Cam => new(Output, On, Off, Duration) { IsAnalog = Analog };

    protected override void Check(DeutschmannProtocol device)
    {
        CamCodec.RequireProgram(Program);
        CamCodec.Check(Cam);
    }

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Cams.AddAsync(session, Program, Cam);
}

[Operation(
    "change-cam", Effect.UnrepeatableWrite, "Gives the cam that now begins at 'at' another on-point, and off-point or duration.")]
internal sealed record ChangeCam(
    int Program, int Output, int At, int On, int? Off = null, TimeSpan? Duration = null, bool Analog = false) : Change
{
    private Cam Cam => new(Output, On, Off, Duration) { IsAnalog = Analog };

    protected override void Check(DeutschmannProtocol device)
    {
        CamCodec.RequireProgram(Program);
        CamCodec.Check(Cam);
    }

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Cams.ChangeAsync(session, Program, Output, Analog, At, Cam);
}

[Operation("delete-cam", Effect.UnrepeatableWrite, "Deletes the cam that begins at an on-point.")]
internal sealed record DeleteCam(int Program, int Output, int On, bool Analog = false) : Change
{
    protected override void Check(DeutschmannProtocol device) => CamCodec.RequirePlace(Program, Output);

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Cams.ChangeAsync(session, Program, Output, Analog, On, null);
}

[Operation("move-cams", Effect.UnrepeatableWrite, "Shifts all cams of an output; negative increments move them back.")]
internal sealed record MoveCams(int Program, int Output, int Increments, bool Analog = false) : Change
{
    protected override void Check(DeutschmannProtocol device)
    {
        CamCodec.RequirePlace(Program, Output);
        Values.Require("increments", Increments, -CamCodec.LargestPoint, CamCodec.LargestPoint);
    }

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Cams.MoveAsync(session, Program, Output, Analog, Increments);
}
