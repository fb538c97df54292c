using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

[Operation("restart", Effect.Destructive, "Restarts the controller, whose outputs drop meanwhile.")]
internal sealed record Restart : SlowChange
{
    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Parameters.WriteAsync(session, Parameter.Of(ParameterId.Restart), Parameter.Key);
}

[Operation("enter-test-mode", Effect.Destructive, "Switches the controller to its test mode.")]
internal sealed record EnterTestMode : SlowChange
{
    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Parameters.WriteAsync(session, Parameter.Of(ParameterId.TestMode), Parameter.Key);
}

[Operation("teach-zero", Effect.Destructive, "Moves the zero point so that the shaft now stands at this position.")]
internal sealed record TeachZero(int Position = 0) : SlowChange
{
    protected override void Check(DeutschmannProtocol device) => Values.Require("position", Position, 0, CamCodec.LargestPoint);

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Parameters.WriteAsync(session, Parameter.Of(ParameterId.TeachZero), (uint)Position);
}

[Operation("erase-all", Effect.Destructive, "Erases all user data: every program, and perhaps every setting too.")]
internal sealed record EraseAll : SlowChange
{
    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        device.Parameters.EraseUserDataAsync(session);
}

[Operation("reset-to-factory", Effect.Destructive, "Erases every program and setting.")]
internal sealed record ResetToFactory : SlowChange
{
    protected override async ValueTask MakeAsync(DeutschmannProtocol device, Session session)
    {
        try
        {
            await device.Parameters.EraseAsync(session, ParameterId.ResetEeprom);
        }
        catch (MultidropException refusal) when (refusal is { Kind: ErrorKind.Refused, Code: Parameter.Missing })
        {
            await device.AskAsync(session, new(Code.SetEepromBlock, 0x55, 0xAA, 3) { Timeout = device.SlowTimeout });
        }
    }
}
