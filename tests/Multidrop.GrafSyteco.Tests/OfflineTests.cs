using Multidrop.Testing;
using Bench = Multidrop.GrafSyteco.Tests.Bench<
    Multidrop.GrafSyteco.GrafSytecoPanelClient, Multidrop.GrafSyteco.GrafSytecoPanelSimulator>;

namespace Multidrop.GrafSyteco.Tests;

/// <summary>A write by address stands for a typed call, and must fare as that does while the panel cannot be reached.</summary>
public sealed class OfflineTests
{
    [Theory]
    [InlineData(Rig.Fx, "led:3", false, null)]
    [InlineData(Rig.Fx, "led:3", true, null)]
    [InlineData(Rig.RequestResponse, "led:3", false, null)]
    [InlineData(Rig.Telegrams, "led:3", false, ErrorKind.Offline)]
    [InlineData(Rig.Telegrams, "led:3", true, ErrorKind.LinkDown)]
    [InlineData(Rig.Telegrams, "alarm-output", false, ErrorKind.Offline)]
    [InlineData(Rig.Telegrams, "var:3", false, ErrorKind.Offline)]
    [InlineData(Rig.Telegrams, "ext:3", false, null)]
    [InlineData(Rig.Telegrams, "ext:3", true, null)]
    public void AWriteByAddressFaresAsItsTypedCall(string driver, string address, bool isUnplugged, ErrorKind? failure)
    {
        foreach (var isTyped in (bool[])[true, false])
        {
            Rig.Run(Rig.Panel(driver), async (Bench b) =>
            {
                (isUnplugged ? b.Line.Unplug : (Action)(() => b.Line.SetDead("panel")))();
                await b.Time.Delay(20.Seconds());
                Assert.Equal(isUnplugged ? DeviceState.LinkDown : DeviceState.Offline, b.Plant.Plant.Status[0].State);

                var before = b.Time.Elapsed;
                var write = isTyped ? Typed(b.Client, address) : b.Client.WriteAsync(address, 1);
                await (failure is { } kind ? write.FailsAs(kind) : write);
                Assert.Equal(before, b.Time.Elapsed);

                b.Line.Plug();
                b.Line.SetDead("panel", false);
                await b.Time.Delay(60.Seconds());
                (b.Panel as GrafSytecoSimulator)?.AskFor(3);
                await b.Time.Delay(1.Seconds());
                Assert.Equal(failure is null, b.Panel[address] is true or 1);
            });
        }
    }

    private static Task Typed(GrafSytecoPanelClient client, string address) => address switch
    {
        "led:3" => client.WriteLedAsync(3, true),
        "alarm-output" => client.WriteAlarmOutputAsync(true),
        "var:3" => ((GrafSytecoClient)client).WriteVariableAsync(3, 1),
        _ => ((GrafSytecoClient)client).OfferVariableAsync(3, 1),
    };
}
