using Multidrop.Drivers;

namespace Multidrop.Modbus;

[Operation("read-identity", Effect.Read, "Reads the recorder's name, version and serial number.")]
internal sealed record ReadIdentity : Operation<LogoprintProtocol, LogoprintIdentity>
{
    protected override async ValueTask<LogoprintIdentity> RunAsync(LogoprintProtocol device, Session session)
    {
        var bytes = await device.ReadWordsAsync(session, Map.Group, Map.IdentityEnd);
        string Text(int start, int end) => Map.TextOf(bytes.Span[(2 * start)..(2 * end)]);
        return new(
            Text(Map.Name, Map.Version), Text(Map.Version, Map.Vdn), Text(Map.Vdn, Map.Serial),
            Text(Map.Serial, Map.ConfiguredAt), Text(Map.ConfiguredAt, Map.ParametersChangedAt),
            Text(Map.ParametersChangedAt, Map.IdentityEnd));
    }
}

internal sealed record ProcessState(LogoprintStatus Status, int PowerOffs);

[Operation("read-status", Effect.Read, "Reads the recorder's errors, in words, and the state of its chart.")]
internal sealed record ReadStatus : Operation<LogoprintProtocol, LogoprintStatus>
{
    public static async ValueTask<ProcessState> ReadAsync(LogoprintProtocol device, Session session)
    {
        var words = Pdu.ToWords((await device.ReadWordsAsync(session, Map.SystemError, Map.ProcessEnd - Map.SystemError)).Span);
        int At(int address) => words[address - Map.SystemError];
        LogoprintStatus status = At(Map.SystemError) is var error and not 0
            ? new(error, RecorderErrors.System(error), null, null, null, null, null, null)
            : new(
                0, RecorderErrors.System(0), At(Map.RuntimeError), RecorderErrors.Runtime(At(Map.RuntimeError)),
                At(Map.ChartSpeed) < Map.ChartSpeeds.Length ? Map.ChartSpeeds[At(Map.ChartSpeed)] : null,
                At(Map.Stopped) != 0, At(Map.PaperOut) != 0, At(Map.PrintPending) != 0);
        return new(status, At(Map.PowerOffCount));
    }

    protected override async ValueTask<LogoprintStatus> RunAsync(LogoprintProtocol device, Session session) =>
        (await ReadAsync(device, session)).Status;
}
