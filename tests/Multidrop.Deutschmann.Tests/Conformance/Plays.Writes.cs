using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

internal static partial class Plays
{
    private static Play AddsSeven =>
        new(Nothing, client => client.AddCamAsync(0, Seven)) { Outcome = Holds(new Cam(1, 100, 300)) };

    private static Action<SimulatedController> Answers(Code code, string parameters, string reply) =>
        controller => Assert.Equal(reply, controller.Ask(code, parameters));

    private static Action<SimulatedController> Has(string parameter, uint value) => controller =>
        Assert.Equal(value, controller[parameter]);

    private static Dictionary<string, Play> Writes() => new()
    {
        ["set-cam-new"] = AddsSeven,
        ["set-cam-new-angle-time"] = new(Nothing, client => client.AddCamAsync(0, Nine))
        {
            Outcome = Holds(Nine with { Number = null }),
        },
        ["set-cam-new-mt"] = new(Nothing, client => client.AddCamAsync(0, Long)) { Outcome = Holds(Long with { Number = null }) },
        ["set-idletime-short"] = new(With("dead-time-type", 2), client => client.WriteDeadTimeAsync(3, new(5, 9.Ms(), 9.Ms())))
        {
            Outcome = Answers(Code.GetIdletime, "03 05", "00 09"),
        },
        ["set-idletime"] = new(
            With("counter-cam-count", 1), client =>
                client.WriteDeadTimeAsync(3, new(5, 9.Ms(), 300.Ms(), UpdateDirection.Positive, 4)))
        {
            Outcome = Answers(Code.GetIdletime, "03 05", "00 09 01 2C 01 04"),
        },
        ["set-error-quit"] = Acknowledges,
        ["error-quit-cr-silent"] = Acknowledges with { Aside = ("0B 02 00 17 15", "0B 02 FC 17 E9") },
        ["set-logic"] = new(Nothing, client => client.WriteLogicAsync(0, Rule))
        {
            Outcome = Answers(Code.GetLogic, "00 03 00", "83 43 42 64 00 24 0A"),
        },
        ["set-logic-delete"] = new(Having(Code.SetLogic, "00 83 43 42 64 00 24 0A"), client => client.DeleteLogicAsync(0, 3))
        {
            Outcome = Answers(Code.GetLogic, "00 03 00", "03 FF 00 00 00 00 FF"),
        },
        ["set-cam-move"] = new(Holding(Seven), client => client.MoveCamsAsync(0, 1, 10))
        {
            Outcome = Holds(new Cam(1, 110, 310)),
        },
        ["set-cam-move-mt"] = new(Holding(Long), client => client.MoveCamsAsync(0, 1, 0x010203))
        {
            Outcome = Holds(new Cam(1, 0x022548, 0x03698C)),
        },
        ["set-cam-change-short"] = ChangesSeven,
        ["set-cam-change-short-delete"] = new(Holding(Seven), client => client.DeleteCamAsync(0, 1, 100)) { Outcome = Holds() },
        ["set-cam-change-short-delete-angle-time"] = new(Holding(Nine), client => client.DeleteCamAsync(0, 2, 90))
        {
            Outcome = Holds(),
        },
        ["set-cam-change-mt"] = new(Holding(Seven), client => client.ChangeCamAsync(0, 100, Long))
        {
            Outcome = Holds(Long with { Number = null }),
        },
        ["set-parameter"] = new(Nothing, client => client.WriteAsync("program", 3)) { Outcome = Has("active-program", 3) },
        ["set-parameter-refused"] = new(Nothing, async client =>
        {
            await IsRefused(4, one => one.WriteParameterAsync("active-program", 256))(client);
            await IsRefused(0xFF, one => one.WriteAsync("parameter:256", 1))(client);
        })
        {
            Outcome = Has("active-program", 0),
        },
        ["set-parameter-clear-eeprom"] = new(Holding(Seven), client => client.EraseAllAsync()) { Outcome = Holds() },
        ["set-output-name"] = new(With("name-length", 12), client => client.WriteOutputNameAsync(1, "GLUE GUN"))
        {
            Outcome = Answers(Code.GetOutputName, "01 00", "47 4C 55 45 20 47 55 4E"),
        },
        ["set-eeprom-block"] = new(Nothing, client => client.WriteEepromBlockAsync(2, Hex.Parse("11 22 33 44")))
        {
            Outcome = Having(Code.SetEepromBlock, "03 04 01 00 00 00 00") + Answers(Code.GetEepromBlock, "02 04", "11 22 33 44"),
        },
        ["set-eeprom-block-factory-reset"] = new(Holding(Seven), client => client.ResetToFactoryAsync())
        {
            Aside = ("0B 08 00 21 00 55 00 00 12 34 5A", "0B 05 00 21 00 55 FF 8E"),
            Outcome = Holds(),
        },
        ["error-unknown-command"] = new(Nothing)
        {
            Codec = frames => Assert.Equal(252, new SerialRecord().ParseReply(frames[1])!.Error),
        },
        ["error-checksum"] = new(Nothing)
        {
            Codec = frames =>
            {
                Assert.Null(new SerialRecord().ParseRequest(frames[0]));
                Assert.True(new CommandRequest(new SerialRecord(), 0, new(Code.GetPosition)).IsAnsweredBy(frames[1]));
                Assert.Equal(253, new SerialRecord().ParseReply(frames[1])!.Error);
            },
        },
        ["error-busy-retry"] = AddsSeven with { Arrange = controller => controller.BusyReplies = 1 },
        ["error-busy-old-firmware"] = AddsSeven with
        {
            Arrange = controller => (controller.BusyReplies, controller.IsLegacy) = (1, true),
        },
    };

    private static Play Acknowledges => new(controller => controller.Fault = 100, client => client.AcknowledgeFaultAsync())
    {
        Outcome = controller => Assert.Equal(0, controller.Fault),
    };

    private static Play ChangesSeven => new(Holding(Seven), client => client.ChangeCamAsync(0, 100, new(1, 110, 310)))
    {
        Outcome = Holds(new Cam(1, 110, 310)),
    };

    private static Dictionary<string, Play> Legacy() => new()
    {
        ["get-typ"] = Locon2,
        ["get-maxpara"] = new(Nothing, Gives(new LegacyLimits(16, 32, 360, 999, 1, 1), client => client.ReadLimitsAsync())),
        ["get-maxpara-mt"] = new(
            With("output-count", 16), Gives(new LegacyLimits(16, 16, 4096, 999, 1, 4096), client => client.ReadLimitsAsync())),
        ["get-config-para"] = new(
            With("dead-time-type", 2) + With("status-flags", 0) + With("logic-input-count", 0),
            Gives(new LegacyConfiguration(1, 360, 2, 0), client => client.ReadConfigurationAsync())),
        ["get-config-para-mt"] = new(With("locked-output-count", 2) + With("status-flags", 0x88), Gives(
            new LegacyConfiguration(3, 4096, 4, 2, 4096) { HasDirectionOutputs = true, LogicOutputs = 16, HasGear = true },
            client => client.ReadConfigurationAsync())),
        ["get-system-para"] = new(
            Having(Code.SetSystemPara, "03E8 002D 01 02 003C"),
            Gives(new LegacySystem(1000, 45, true, 2, 60), client => client.ReadSystemAsync())),
        ["get-system-para-mt"] = new(
            With("zero-offset", 0x012345) + With("encoder-inverted", 1) + With("language", 2),
            Gives(new LegacySystem(0, 0x012345, true, 2, 60), client => client.ReadSystemAsync())),
        ["get-out-name"] = new(
            AsLegacy + Having(Code.SetOutName, "44 56 41 4C 56 45 20 31 32"),
            Gives("        VALVE 12", client => client.ReadOutputNameAsync(5))),
        ["get-prot-rec"] = new(FiveLogEntries, async client =>
            Assert.Equivalent(Entry, await client.ReadLogEntryAsync(3), strict: true)),
        ["get-gear-para"] = new(
            Having(Code.SetGearPara, "0E10 01 646567"),
            Gives(new LegacyGear(3600, 1, "deg", 8192), client => client.ReadGearAsync())),
        ["get-output-matte"] = new(
            Having(Code.SetOutputMatte, "00 00C8 00000000 01") + Having(Code.SetOutputMatte, "00 0014 01020080 00"),
            async client =>
            {
                var row = await client.ReadMatAsync(0, 20);
                Assert.Equal([200, 1, 10, 32], Rig.On(row.Outputs).Prepend(row.LastPosition));
            }),
        ["set-act-para"] = new(AsLegacy + Holding(Seven), client => client.SelectProgramAsync(3))
        {
            Outcome = Has("active-program", 3) + Holds(new Cam(1, 100, 300)),
        },
        ["set-cam-change"] = ChangesSeven with { Arrange = AsLegacy + Holding(Seven) },
        ["set-config-para"] = new(Nothing, client => client.WriteConfigurationAsync(new(1, 360, 2, 0)))
        {
            Outcome = Has("dead-time-type", 2),
        },
        ["set-config-para-mt"] = new(With("turns", 16), client => client.WriteConfigurationAsync(new(3, 4096, 2, 0, 4096)))
        {
            Outcome = Has("turns", 4096),
        },
        ["set-system-para"] = new(Nothing, client => client.WriteSystemAsync(new(1000, 45, true, 2, 60)))
        {
            Outcome = Has("zero-offset", 45) + Has("encoder-inverted", 1) + Has("language", 2),
        },
        ["set-system-para-mt"] = new(Nothing, client => client.WriteSystemAsync(new(0, 0x012345, true, 2, 60)))
        {
            Outcome = Has("zero-offset", 0x012345) + Has("encoder-inverted", 1) + Has("language", 2),
        },
        ["set-out-name"] = new(AsLegacy, client => client.WriteOutputNameAsync(5, "        VALVE 12"))
        {
            Outcome = Answers(Code.GetOutName, "44", "56 41 4C 56 45 20 31 32"),
        },
        ["set-gear-para"] = new(Nothing, client => client.WriteGearAsync(3600, 1, "deg"))
        {
            Outcome = Has("scaled-resolution", 3600),
        },
        ["set-output-matte"] = new(Nothing, client => client.WriteMatAsync(0, 20, [1, 10, 32]))
        {
            Outcome = Answers(Code.GetOutputMatte, "00 0014", "00 14 01 02 00 80"),
        },
    };

    private static Play Locon2 => new(
        AsLegacy + With("software-revision", 0x33303120),
        Gives(new ControllerIdentity(null, 2, "301", null), client => client.ReadIdentityAsync()));

    private static ControllerLogEntry Entry =>
        new(5, 4, 0, 17, 2, 13, 45, Hex.Parse("0102030405060708"), Hex.Parse("1112131415161718"));

    private static void FiveLogEntries(SimulatedController controller)
    {
        for (var i = 0; i < 5; i++)
            controller.AddLogEntry(i == 3 ? Entry : Entry with { Day = 1 });
    }
}
