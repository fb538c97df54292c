using Multidrop.Testing;

namespace Multidrop.GrafSyteco.Tests;

/// <summary>Refusals that may strike in the middle of a write.</summary>
public sealed class OpenWriteTests
{
    [Theory]
    [InlineData(0x0504_0000u, ErrorKind.OutcomeUnknown)]
    [InlineData(0x0606_0000u, ErrorKind.OutcomeUnknown)]
    [InlineData(0x0800_0000u, ErrorKind.OutcomeUnknown)]
    [InlineData(0x0601_0002u, ErrorKind.Refused)]
    public void AnSdoAbortLeavesAWriteOpenByItsCode(uint abort, ErrorKind kind) => Conformance.PlayDriver(
        [new(true, Sdo.Download(0x2000, 1, [7]).ToFrame(0x605)), new(false, new Sdo(Sdo.Abort, 0x2000, 1, abort).ToFrame(0x585))],
        Rig.Panel(Rig.Telegrams, "can=canopen; station=5; auto-start=off; guard-time=0s; check-every=0s; allow-destructive=on",
            Rig.Can),
        async run =>
        {
            var write = run.Plant.Device<GrafSytecoClient>("panel").WriteObjectAsync(0x2000, 1, new byte[] { 7 });
            Assert.Equal((int)abort, (await write.FailsAs(kind)).Code);
        });

    [Fact]
    public void AFlashErrorLeavesAMemoryWriteOpenAndTheTransferIsClosed() => Conformance.PlayDriver(
        [
            Step(true, MemoryTelegrams.Opening(Code.RequestMemoryWrite, 1, 0, 1)), Step(false, new(Code.Acknowledge)),
            Step(true, MemoryTelegrams.Block(Code.WriteMemory, 1, [7])), Step(false, new(Code.ReportError, 50)),
            Step(true, MemoryTelegrams.Closing), Step(false, new(Code.Acknowledge)),
        ],
        Rig.Panel(Rig.Telegrams, "check-every=0s; allow-destructive=on"),
        async run =>
        {
            var write = run.Plant.Device<GrafSytecoClient>("panel").WriteMemoryAsync(1, 0, new byte[] { 7 });
            Assert.Equal(50, (await write.FailsAs(ErrorKind.OutcomeUnknown)).Code);
        });

    private static ConformanceStep Step(bool fromHost, Telegram telegram) => new(fromHost, SerialFrame.Wrap(telegram));
}
